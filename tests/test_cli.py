import io
import os
import signal
import subprocess
import sys
import urllib.error
import urllib.request
from urllib.parse import urlsplit

import psutil
import pytest

from epiwidgets._course import copy_lessons, lessons
from epiwidgets.cli import main

from .browser.lab import server

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def test_copying_restores_what_is_missing_and_keeps_the_rest(tmp_path):
    assert len(copy_lessons(tmp_path)) == len(lessons())
    (tmp_path / "00_start_here.ipynb").write_text("my answers")
    (tmp_path / "03_rewiring_partnerships.ipynb").unlink()
    assert [path.stem for path in copy_lessons(tmp_path)] == ["03_rewiring_partnerships"]
    assert (tmp_path / "00_start_here.ipynb").read_text() == "my answers"


def test_a_fresh_copy_never_replaces_a_file(tmp_path):
    (tmp_path / "00_start_here.ipynb").write_text("my answers")
    for name in ("0", "00_start_here.ipynb"):
        assert main(["fresh", name, "--folder", str(tmp_path)]) == 0
    assert (tmp_path / "00_start_here.ipynb").read_text() == "my answers"
    for copy in ("00_start_here-2.ipynb", "00_start_here-3.ipynb"):
        assert (tmp_path / copy).read_bytes() == lessons()["00_start_here"].read_bytes()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["fresh", "42"], "no lesson '42': choose from 00_start_here"),
        (["describe", "missing.csv"], "missing.csv"),
        (["grade", "nowhere"], "'nowhere' is not a folder"),
        (["grade", "."], "holds no .ipynb file"),
    ],
)
def test_a_mistake_gets_one_line_and_status_1(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(words) == 1
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_describe_prints_what_was_read(tmp_path, capsys):
    (tmp_path / "met.csv").write_text("when,who,whom\n1,Ana,Bo\n2,Bo,Cy\n5,Ana,Bo\n")
    assert main(["describe", str(tmp_path / "met.csv"), "--columns", "0", "who", "whom"]) == 0
    assert "3 nodes" in capsys.readouterr().out


def test_what_describe_asks_for_can_be_given(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flu.csv").write_text("day,ill\n0,0.5\n1,25")
    assert main(["describe", "flu.csv"]) == 1
    assert "describe --help" in capsys.readouterr().err
    for options in "--unit percent", "--population 100 --columns 0 -1":
        assert main(["describe", "flu.csv", *options.split()]) == 0
        assert "peak 0.25" in capsys.readouterr().out


def test_a_name_that_the_output_cannot_hold_is_escaped(tmp_path, monkeypatch):
    (tmp_path / "met.csv").write_text("王,芳", encoding="utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    assert main(["describe", str(tmp_path / "met.csv")]) == 0
    assert rb"\u738b" in sys.stdout.buffer.getvalue()


def test_inside_the_lessons_folder_no_second_one_is_made(tmp_path, monkeypatch):
    folder = tmp_path / "epiwidgets-lessons"
    copy_lessons(folder)
    monkeypatch.chdir(folder)  # where JupyterLab's terminal starts
    assert main(["fresh", "0"]) == 0
    assert (folder / "00_start_here-2.ipynb").exists()


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_the_server_is_private_opens_lesson_0_and_stops_cleanly(tmp_path, ending):
    with server(tmp_path) as (process, address):
        assert "/lab/tree/00_start_here.ipynb?token=" in address
        listening = psutil.Process(process.pid).net_connections()
        assert {each.laddr.ip for each in listening if each.status == "LISTEN"} == {"127.0.0.1"}
        parts = urlsplit(address)
        lesson = f"http://{parts.netloc}/api/contents/00_start_here.ipynb"
        with DIRECT.open(f"{lesson}?{parts.query}") as reply:
            assert b"Start here" in reply.read()
        with pytest.raises(urllib.error.HTTPError, match="403"):
            DIRECT.open(lesson)
        process.send_signal(ending)
        assert process.wait(60) == 0
    assert "Traceback" not in (tmp_path / "server.log").read_text()


def test_importing_the_package_leaves_the_heavy_libraries_alone():
    script = """
import sys, epiwidgets as ew
assert "numba" not in sys.modules
[getattr(ew, name) for name in ew.__all__ if name != "explore"]  # the one that is a widget
assert not {"cvxpy", "bqplot", "matplotlib"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", script], check=True)
