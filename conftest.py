"""Settings that unit tests, doctests, notebooks and browser tests all need."""

import hashlib
import importlib
import os
import pkgutil
from pathlib import Path

from hypothesis import settings
from matplotlib import pyplot

_ROOT = Path(__file__).parent

# Numba does not notice an edit to a helper in another file, so each state of the kernels
# gets a cache of its own.
_kernels = b"".join(
    path.read_bytes() for path in sorted(_ROOT.glob("epiwidgets/models/kernels/*.py"))
)
os.environ.setdefault(
    "NUMBA_CACHE_DIR", str(_ROOT / ".numba_cache" / hashlib.sha256(_kernels).hexdigest()[:16])
)

# Whether a progress bar appears depends on the machine's speed, and nbval would compare it.
os.environ["TQDM_DISABLE"] = "1"

# Hypothesis draws on the constants in whichever modules are loaded. With all of them loaded,
# its examples do not depend on the order of the tests.
for _module in pkgutil.walk_packages([str(_ROOT / "epiwidgets")], "epiwidgets."):
    importlib.import_module(_module.name)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_runtest_teardown():
    # Figures left open add up to a warning, which would fail whichever test comes later.
    pyplot.close("all")


def pytest_collectstart(collector):
    # nbval skips pictures, but a prediction's saved text holds one too.
    if hasattr(collector, "sanitize_patterns"):
        collector.sanitize_patterns[r"data:image/png;base64,[\w+/=]*"] = "a picture"
