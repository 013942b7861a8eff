"""Public files that may not be shipped with the project. Tests use them if given their folder."""

import os
from pathlib import Path

import pytest

FOLDER = Path(os.environ.get("EPIWIDGETS_REAL_FILES", ""))
needed = pytest.mark.skipif(
    not os.environ.get("EPIWIDGETS_REAL_FILES"),
    reason="set EPIWIDGETS_REAL_FILES to a folder with the public data files",
)
