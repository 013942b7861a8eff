"""The wheel works away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from epiwidgets._course import lessons

ROOT = Path(__file__).parents[1]


def test_the_wheel_holds_the_lessons_and_hands_them_out(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        shipped = sorted(name for name in wheel.namelist() if name.endswith(".ipynb"))
        wheel.extractall(tmp_path / "site")
    assert shipped == [f"epiwidgets/lessons/{name}.ipynb" for name in lessons()]

    script = """
import epiwidgets as ew, epiwidgets.cli
assert ew.PowerLaw(2.2, 0.001).moment(0) > 0
print(epiwidgets._course.lessons()["00_start_here"])
epiwidgets.cli.main(["fresh", "0"])"""
    installed = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=installed)
    assert str(tmp_path / "site") in said.decode()
    assert (tmp_path / "epiwidgets-lessons" / "00_start_here.ipynb").is_file()
