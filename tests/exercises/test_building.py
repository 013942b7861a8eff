"""Functions that are checked in steps, exactly or by their statistics."""

import json
import textwrap
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse, stats

import epiwidgets as ew
from epiwidgets.exercises import Build, Step, Worksheet, _student_code, grade
from epiwidgets.exercises._step import MOST_STEPS

from . import test_every_exercise as shared
from .notebooks import as_cell, save
from .simulator import SIMULATOR

SHEET = Worksheet("mine", exercises=[SIMULATOR])


def written(*edits):
    return as_cell(SIMULATOR._edited(edits))["answer"]


def check(answer, *steps, **fields):
    build = Build("it", "It", "Build it.", "def it(): ...", steps, **fields)
    return Worksheet("mine", exercises=[build]).check("it", answer)


def shown(feedback):
    return feedback._repr_mimebundle_()["text/markdown"]


def test_a_right_simulator_passes_is_drawn_and_is_marked_from_its_record(tmp_path):
    # Another way to pick who changes draws other random numbers.
    right = written(
        "rng.choice(len(ill), p=rates / total)", "(rng.random() * total > rates.cumsum()).sum()"
    )
    feedback = SHEET.check("simulator", right)
    assert feedback.correct
    assert shown(feedback).count("data:image/png") == 2
    assert "3. ✔ Both together" in shown(feedback)
    save(tmp_path / "right.ipynb", feedback)
    feedback._record["answer"][1][2] += 0.1
    save(tmp_path / "strayed.ipynb", feedback)
    feedback._record["answer"][1:] = []
    save(tmp_path / "unfinished.ipynb", feedback)
    assert grade(tmp_path, {"mine": [SIMULATOR]}).score.tolist() == [1, 0, 0]


def test_each_mistake_is_caught_and_named(monkeypatch):
    monkeypatch.setattr(shared, "Worksheet", lambda *_, **__: SHEET)
    shared.test_each_mistake_in_building_is_surely_caught_and_named("mine", 1, SIMULATOR)


def test_an_unlisted_mistake_is_not_taken_for_a_listed_one():
    feedback = SHEET.check("simulator", written("ill, recovery, inf", "ill, recovery / 2, inf"))
    assert feedback.message.startswith("Step 1: Over 1,000 runs your mean at time = ")
    assert feedback.message.endswith("recovers at rate `recovery`.")
    assert "1. ✘ Recovery alone\n2. ○ Infection alone" in shown(feedback)


@pytest.mark.parametrize("runs", [100, 1000, 20_000])
@pytest.mark.parametrize("chance", [0, 1e-4, 0.02, 0.5, 0.97, 1])
def test_a_right_simulator_fails_less_than_once_in_10_000(runs, chance):
    """Of all results from 0 to `high` with one mean, a coin's stray most. Its tails are exact."""
    values = 5
    step = Step("", print, lambda: [3 * chance] * values, runs=runs, high=3)
    heads = np.arange(runs + 1)
    fails = step._misses(np.outer(3 * heads / runs, np.ones(values)))[:, 0]
    assert MOST_STEPS * values * stats.binom.pmf(heads[fails], runs, chance).sum() < 1e-4
    assert np.all(fails[np.abs(heads / runs - chance) > 2.7 / runs**0.5])


def test_an_untouched_scaffold_is_blank_and_a_gap_is_pointed_out():
    scaffold = textwrap.dedent(SIMULATOR.scaffold)
    assert SHEET.check("simulator", as_cell(scaffold)["simulate"]).status == "blank"
    begun = scaffold.replace("rates = ...", "rates = recovery * ill[...]")
    feedback = SHEET.check("simulator", as_cell(begun)["simulate"])
    assert feedback.status == "wrong"
    assert "Line 9 still has `...`" in feedback.message


def test_work_on_a_helper_alone_is_not_blank():
    scaffold = "def half(x):\n    return ...\ndef it(x):\n    return half(x)"
    build = Build("it", "", "", scaffold, [Step("", lambda it: it(3), lambda: 1.5)])
    sheet = Worksheet("mine", exercises=[build])
    assert sheet.check("it", as_cell(scaffold)["it"]).status == "blank"
    assert sheet.check("it", as_cell(scaffold.replace("...", "x / 2"))["it"])


def test_an_error_inside_a_library_shows_the_students_own_line():
    message = SHEET.check("simulator", written("p=rates / total", "p=rates")).message
    assert "ValueError" in message
    assert "line 13, `who = rng.choice(len(ill), p=rates)`" in message


def test_a_result_of_the_wrong_form_is_shown():
    message = SHEET.check("simulator", written("return shares", "return shares[:2]")).message
    assert "not of the form" in message


def test_an_endless_loop_is_stopped(monkeypatch):
    monkeypatch.setattr(_student_code, "MOST_SECONDS", 0.2)
    endless = as_cell("def it():\n    while True:\n        abs(1)")["it"]
    feedback = check(endless, Step("", lambda it: it(), lambda: 1))
    assert "stopped after 0.2 seconds" in feedback.message


def test_a_seed_of_ones_own_is_pointed_out():
    step = Step("", lambda toss, rng: toss(rng), lambda: 0.5, runs=200)
    assert "set no seed" in check(lambda rng: np.random.default_rng(1).random() < 0.5, step).message
    assert "set no seed" not in check(lambda rng: rng.random() < 5, step).message


def test_an_error_in_a_returned_function_is_traced_to_its_line():
    maker = as_cell("def it():\n    def inner():\n        return 1 / 0\n    return inner")["it"]
    message = check(maker, Step("", lambda it: it()(), lambda: 1)).message
    assert "raised `ZeroDivisionError: division by zero` in line 3, `return 1 / 0`" in message


def test_a_mistake_that_would_have_failed_earlier_is_not_named():
    steps = [Step("", lambda it, x=x: it(x), lambda x=x: x) for x in (1, 2)]
    mistakes = {"Always nought.": lambda x: 0}
    assert "nought" in check(lambda x: 0, *steps, mistakes=mistakes).message
    assert "nought" not in check(lambda x: x % 2, *steps, mistakes=mistakes).message


def test_a_matrix_may_be_sparse_and_its_wrong_entry_is_named():
    right = np.kron([[1, 2], [3, 4]], np.eye(2))
    step = Step("Blocks", lambda it: it(), lambda: right)
    assert check(lambda: sparse.csr_array(right), step)
    feedback = check(lambda: right.T, step)
    assert "at position `[0, 2]` is `3`, and should be `2`" in feedback.message
    assert "data:image/png" in shown(feedback)
    assert "should be a list of 4 values" in check(lambda: right[:2], step).message


def test_a_rule_is_checked_on_labeled_cases():
    step = Step(
        "When to close",
        lambda rule: [rule(cases) for cases in (0, 2, 3)],
        lambda: [False, True, True],
        x=["none ill", "two ill", "three ill"],
    )
    assert check(lambda cases: np.array([cases]) >= 2, step)
    assert "for “two ill” is `False`" in check(lambda cases: cases > 2, step).message
    assert "returns nothing" in check(lambda cases: None, step).message


def test_a_margin_forgives_a_solvers_error_near_zero():
    step = Step("", lambda it: it(), lambda: [0, 1])
    assert not check(lambda: [1e-6, 1], step)
    assert check(lambda: [1e-6, 1], replace(step, margin=1e-4))


def test_mistakes_that_fail_a_step_alike_are_told_apart_by_a_later_one():
    steps = [Step("", lambda it, x=x: it(x), lambda x=x: 3 * x) for x in (2, 5)]
    mistakes = {"twice": lambda x: 2 * x, "squared": lambda x: x * x}
    assert check(lambda x: x**2, *steps, mistakes=mistakes).message == "Step 1: squared"
    assert check(lambda x: x + x, *steps, mistakes=mistakes).message == "Step 1: twice"


@pytest.mark.parametrize(
    "result", [float("nan"), 10**400, "`<b>", {}, [[1], 2], object()], ids=range(6)
)
@pytest.mark.parametrize("runs", [None, 100])
def test_any_result_gets_feedback_and_a_record_in_json(result, runs):
    feedback = check(lambda: result, Step("", lambda it, *_: it(), lambda: [0.5, 0.5], runs=runs))
    assert feedback.status == "wrong"
    json.dumps(feedback._record, allow_nan=False)


@pytest.mark.parametrize(
    ("fields", "advice"),
    [
        ({"steps": []}, "1 to 9"),
        ({"scaffold": "def f(:"}, "must be Python"),
        ({"mistakes": {"no": ("total", "1")}}, "has once"),
        ({"mistakes": {"no": "total"}}, "right, wrong"),
        ({"hints": "one"}, "list"),
    ],
)
def test_an_authors_slip_is_refused_at_once(fields, advice):
    with pytest.raises(ew.InputError, match=advice):
        replace(SIMULATOR, **fields)
