"""The manual's commands work as written, in a clone whose environment is not activated."""

import os
import re
import shlex
import subprocess
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path

import pytest

from epiwidgets import _course, cli

ROOT = Path(__file__).parents[1]
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]


def commands():
    """Each step of each line of shell, whether it stands in a block or within a sentence."""
    for page in ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")):
        text = page.read_text(encoding="utf-8")
        blocks = re.findall(r"^```(?:sh|bash|powershell)\n(.*?)^```", text, re.M | re.S)
        spans = re.findall(r"`([^`\n]+)`", re.sub(r"^```.*?^```", "", text, flags=re.M | re.S))
        for line in "".join(blocks).replace("\\\n", "").splitlines() + spans:
            yield from map(str.strip, re.split(r"&&|;", line.partition("  #")[0]))


COMMANDS = sorted(set(commands()))
INSTALLED = [
    line.replace("\\", "/").replace("/Scripts/", "/bin/")
    for line in COMMANDS
    if re.match(r"\.venv[\\/](bin|Scripts)[\\/]\w", line)
]
# A synopsis, with its [options] and PLACEHOLDERS, is not to be typed.
OURS = sorted(
    {line for line in INSTALLED if "/epiwidgets" in line and not re.search(r"\[|[A-Z]{3}", line)}
)


def test_no_command_relies_on_an_activated_environment():
    assert [line for line in COMMANDS if re.match(r"(epiwidgets|pip|pytest|jupyter) ", line)] == []


@pytest.mark.parametrize("line", sorted({each for each in INSTALLED if "/epiwidgets" not in each}))
def test_the_extras_scripts_and_modules_that_a_command_names_exist(line):
    program, *words = shlex.split(line)
    assert Path(program).name in {"pip", "python", "pytest"}
    for extras in re.findall(r"\.\[([\w,]+)\]", line):
        assert set(extras.split(",")) <= set(EXTRAS)
    if program.endswith("python"):
        assert find_spec(words[1]) if words[0] == "-m" else (ROOT / words[0]).is_file()


@pytest.mark.parametrize("line", OURS)
def test_the_command_takes_the_flags_that_are_shown(line):
    options, unknown = cli._parser().parse_known_args(shlex.split(line)[1:] or ["open"])
    assert not unknown or options.command in {cli._open, cli._app}


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_the_commands_that_need_no_file_of_the_readers_run(tmp_path):
    (tmp_path / ".venv").symlink_to(sys.prefix)
    _course.fresh_copy(0, tmp_path / "handed-in")
    quick = [line for line in OURS if re.search(r" (fresh \d|grade handed-in/)$", line)]
    assert len(quick) >= 2
    bare = os.environ | {"PATH": os.defpath}
    subprocess.run(" && ".join(quick), shell=True, cwd=tmp_path, env=bare, check=True)
    assert list(tmp_path.glob("epiwidgets-lessons/*.ipynb"))
    assert "00_start_here" in (tmp_path / "grades.csv").read_text()


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_binder_gives_the_simulators_and_blas_one_thread():
    script = "import numba, os; print(numba.get_num_threads(), os.environ['OPENBLAS_NUM_THREADS'])"
    many = os.environ | {"NUMBA_NUM_THREADS": "8", "OPENBLAS_NUM_THREADS": "8"}
    said = subprocess.check_output([ROOT / "binder/start", sys.executable, "-c", script], env=many)
    assert said.split() == [b"1", b"1"]
