"""Epidemics on networks that change, and how to stop them at least cost."""

import lazy_loader as _lazy_loader

# __init__.pyi lists the public names. Each is imported on first use, so that a reader
# does not wait for numba, nor a simulator for cvxpy.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": f"{__name__}._saved_views"}]
