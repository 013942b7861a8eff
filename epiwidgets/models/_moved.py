"""A pickle names the module that its class was in. These stand in for modules that have moved."""

import sys
from importlib import import_module
from types import ModuleType

# Only modules whose classes a model or a result holds. Entries stay for good.
_NEW_PLACES = {
    "_certificate": "edge_markov._certificate",
    "_class_equations": "activity_classes._equations",
    "_class_fit": "activity_classes._fit",
    "_class_forecast": "activity_classes._forecast",
    "_graph": "_on_graphs.graph",
    "_rewiring_equations": "rewiring._equations",
    "_rewiring_phases": "rewiring._phases",
}


class _Forwarding(ModuleType):
    """Imports the new module only when a class is asked for."""

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):  # tools probe every loaded module for such names
            raise AttributeError(name)
        package, _, old = self.__name__.rpartition(".")
        return getattr(import_module(f"{package}.{_NEW_PLACES[old]}"), name)


def keep_old_pickles_readable() -> None:
    for old in _NEW_PLACES:
        name = f"{__package__}.{old}"
        sys.modules[name] = _Forwarding(name)
