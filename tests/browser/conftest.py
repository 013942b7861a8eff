import os

import pytest

from .lab import CHROMIUM, Lab


@pytest.fixture(scope="session", autouse=True)
def _needs_chromium():
    if not CHROMIUM:
        missing = pytest.fail if os.environ.get("EPIWIDGETS_REQUIRE_CHROMIUM") else pytest.skip
        missing("no Chromium on PATH: install it, or set EPIWIDGETS_CHROMIUM to its program")


@pytest.fixture(scope="package")
def lab(_needs_chromium, tmp_path_factory):
    with Lab.start(tmp_path_factory.mktemp("lab")) as started:
        yield started
