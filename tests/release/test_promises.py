"""Programs, pickles and notebooks that were made with a release go on working."""

import importlib
import json
import pickle
from pathlib import Path

import pytest

import epiwidgets as ew
from epiwidgets import cli
from epiwidgets.exercises import grade

from . import observe

PINS = Path(__file__).parent


def pinned(kind):
    cases = [
        pytest.param(name, pin, id=f"{file.parent.name}-{name}")
        for file in sorted(PINS.glob(f"*/{kind}.json"))
        for name, pin in json.loads(file.read_text()).items()
    ]
    return pytest.mark.parametrize(("name", "pin"), cases)


def assert_takes(function, released):
    """Each released call binds as it did. New arguments are optional, and come last."""
    now = observe.arguments(function)
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(now)}
    for place, (name, kind, default) in enumerate(released):
        if kind.startswith("VAR_"):
            assert kind in [each[1] for each in now], (function, name)
            continue
        assert name in by_name, f"{function} has lost {name}"
        new_place, new_kind, new_default = by_name[name]
        if kind != "KEYWORD_ONLY":
            assert (new_place, new_kind) == (place, kind), f"{function} has moved {name}"
        assert default in (None, new_default), f"{function} has another default for {name}"
    required = {name for name, kind, default in now if not default and "VAR_" not in kind}
    assert required <= {name for name, _, default in released if not default}, function


def assert_has(thing, members):
    for name, released in members.items():
        assert name in dir(thing) or hasattr(thing, name), f"{thing} has lost {name}"
        if released is not None:
            assert_takes(getattr(thing, name), released)


def assert_holds(now, released, where):
    """The same values, though a record may have gained fields and a table columns."""
    if isinstance(released, dict):
        for key, item in released.items():
            assert key in now, f"{where} has lost {key}"
            assert_holds(now[key], item, f"{where}.{key}")
    elif isinstance(released, list):
        assert len(now) == len(released), where
        for item, old in zip(now, released, strict=True):
            assert_holds(item, old, where)
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=1e-6, abs=1e-9, nan_ok=True), where
    else:
        assert now == released, where


@pinned("names")
def test_a_public_name_keeps_its_paths_arguments_and_members(name, pin):
    home, name = name.split(":")
    thing = getattr(importlib.import_module(home), name)
    for module in pin["modules"]:
        assert getattr(importlib.import_module(module), name) is thing
    assert_takes(thing, pin["arguments"])
    assert_has(thing, pin["members"])
    for base in pin["bases"]:
        assert issubclass(thing, observe.base_named(base))


@pinned("commands")
def test_a_command_keeps_its_flags(name, pin):
    now = observe.flags(cli._parser())[name]
    for flag, released in pin.items():
        assert set(now[flag]["choices"]) >= set(released["choices"]) or not now[flag]["choices"]
        assert now[flag] | {"choices": None} == released | {"choices": None}
    assert not [flag for flag in now.keys() - pin.keys() if now[flag]["required"]]


@pytest.mark.parametrize(
    "path", sorted(PINS.glob("*/pickles/*")), ids=lambda path: f"{path.parts[-3]}-{path.stem}"
)
def test_a_pickle_loads_whole(path):
    name, thing = path.stem, pickle.loads(path.read_bytes())
    pin = json.loads(path.parent.with_suffix(".json").read_text())[name]
    assert_has(thing, pin["members"])
    for copy in thing, pickle.loads(pickle.dumps(thing)):
        assert_holds(observe.plain(copy, pin["values"]), pin["values"], name)
        for method, answer in pin["answers"].items():
            assert_holds(observe.plain(getattr(copy, method)(), answer), answer, method)
    assert repr(thing)
    if isinstance(thing, ew.Model):
        assert thing.replace() == thing
        assert len(thing.simulate(2, runs=3, initial=0.5, seed=1).prevalence) == 3


def assert_accepts(explorer, released):
    now = observe.settings(explorer)
    assert set(now["presets"]) >= set(released["presets"]), type(explorer)
    for name, old in released["settings"].items():
        where = f"{type(explorer).__name__}.set({name}=…)"
        assert name in now["settings"], where
        new = now["settings"][name]
        if "choices" in old:
            assert set(new["choices"]) >= set(old["choices"]), where
        else:
            (low, high), slack = old["ends"], 1e-6 * abs(old["ends"][1])
            assert new["ends"][0] <= low + slack, where
            assert new["ends"][1] >= high - slack, where


@pinned("lessons")
def test_a_copied_lesson_runs_and_its_explorers_keep_their_settings(name, pin):
    opened = []
    try:
        for number, shown in enumerate(observe.run_cells(pin["cells"])):
            if released := pin["explorers"].get(str(number)):
                opened.append(shown)
                assert "cannot be shown" not in shown.summary
                assert len(shown.to_frame())
                assert_accepts(shown, released)
            else:
                assert repr(shown)
    finally:
        for explorer in opened:
            explorer.close()


@pytest.mark.parametrize(
    "path", sorted(PINS.glob("*/answers.json")), ids=lambda path: path.parts[-2]
)
def test_saved_answers_keep_their_marks(path, tmp_path):
    (tmp_path / "saved.ipynb").write_bytes(path.read_bytes())
    table = grade(tmp_path)
    assert table.score.sum() == table.out_of.sum() == len(json.loads(path.read_text())["cells"])
    assert not "".join(table.wrong + table.note)
