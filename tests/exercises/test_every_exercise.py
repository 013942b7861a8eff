"""Each exercise of each edition of each lesson, with the default numbers and named students'."""

import ast
import itertools
import json
import re
import textwrap

import nbformat
import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets._course import lessons
from epiwidgets.exercises import Build, Exercise, Worksheet
from epiwidgets.exercises._answers import matches, plain
from epiwidgets.exercises._editions import editions_of
from epiwidgets.exercises._notebook import RECORD_TYPE, edition_of

from .notebooks import as_cell, solved

STUDENTS = ["", "student 1", "20261234"]


def every(kind=object):
    """An exercise that an edition takes over unchanged is tested in the first that has it."""
    found = {}
    for lesson in lessons():
        for edition, exercises in editions_of(lesson).items():
            for name, exercise in exercises.items():
                case = pytest.param(lesson, edition, exercise, id=f"{lesson}-{edition}-{name}")
                if isinstance(exercise, kind):
                    found.setdefault(id(exercise), case)
    return pytest.mark.parametrize(("lesson", "edition", "exercise"), found.values())


@every()
def test_the_worked_solution_is_marked_correct(lesson, edition, exercise):
    for student in STUDENTS if getattr(exercise, "numbers", None) else STUDENTS[:1]:
        sheet = Worksheet(lesson, student, edition)
        feedback = sheet.check(exercise.name, solved(sheet, exercise.name))
        assert feedback.correct, (student, feedback)
        shown = json.loads(json.dumps(feedback._repr_mimebundle_(), allow_nan=False))
        assert exercise._is_right(shown[RECORD_TYPE]["answer"], student)
        if isinstance(exercise, Build):
            assert "data:image/png" in shown["text/markdown"]
            assert "could not be drawn" not in shown["text/markdown"]


@every(Exercise)
def test_each_usual_mistake_gets_its_own_feedback(lesson, edition, exercise):
    assert exercise.mistakes
    sheet = Worksheet(lesson, edition=edition)
    for advice, mistake in exercise.mistakes.items():
        answer = mistake if exercise.cases else mistake(**exercise._variant(""))
        feedback = sheet.check(exercise.name, answer)
        assert (feedback.status, feedback.message) == ("wrong", exercise._fill(advice, ""))


@every(Build)
def test_each_mistake_in_building_is_surely_caught_and_named(lesson, edition, exercise):
    assert len(exercise.mistakes) >= 3
    sheet = Worksheet(lesson, edition=edition)
    for advice in exercise.mistakes:
        feedback = sheet.check(exercise.name, exercise._mistaken(advice))
        assert feedback.status == "wrong", advice
        assert feedback.message.partition(": ")[2] == advice
        assert any(
            far_outside(step, exercise._outcome_of(advice, at, step.runs))
            for at, step in enumerate(exercise.steps)
        ), f"with luck this would pass, so add runs or a sharper step: {advice}"


def far_outside(step, outcome):
    if not step.runs or outcome.trouble:
        return not step._passes(outcome.values)
    (low, high), means = step._band, np.array(outcome.values)
    return np.any(np.maximum(low - means, means - high) > 3 * outcome.error)


@every(Exercise)
def test_no_mistake_passes_with_any_students_numbers(lesson, edition, exercise):
    if not exercise.cases:
        for values in itertools.product(*exercise.numbers.values()):
            numbers = dict(zip(exercise.numbers, values, strict=True))
            right = plain(exercise.expected(**numbers))
            for advice, mistake in exercise.mistakes.items():
                wrong = plain(mistake(**numbers))
                assert not matches(wrong, right, exercise.tolerance), (numbers, advice)
    else:
        assert not exercise.numbers, "a function is checked on its cases, so numbers do nothing"


@every()
def test_no_right_answer_comes_from_a_simulation(lesson, edition, exercise, monkeypatch):
    """A simulator's random numbers may change between releases, and saved marks may not."""
    for model in filter(lambda one: isinstance(one, type), (getattr(ew, n) for n in ew.__all__)):
        for method in {"simulate", "history"} & set(dir(model)):
            monkeypatch.setattr(model, method, lambda *_, **__: pytest.fail("it simulates"))
    if isinstance(exercise, Build):
        assert all(step._passes(plain(step.expected())) for step in exercise.steps)
    else:
        assert exercise._is_right(exercise._answer_by(exercise.expected, ""), "")


@every()
def test_blank_and_careless_answers_fail(lesson, edition, exercise):
    sheet = Worksheet(lesson, edition=edition)
    assert sheet.check(exercise.name, ...).status == "blank"
    for careless in (-12.345, "no idea", [], float("nan"), object(), lambda *_, **__: 0):
        assert sheet.check(exercise.name, careless).status == "wrong", careless


@every()
def test_the_question_has_hints_and_no_unfilled_numbers(lesson, edition, exercise):
    sheet = Worksheet(lesson, "student 1", edition)
    question = sheet.ask(exercise.name).markdown
    assert "<summary>Hint 1" in question
    assert "<<" not in question + sheet.solution(exercise.name).markdown


@pytest.mark.parametrize("lesson", lessons())
def test_the_notebook_asks_and_checks_each_exercise_in_order(lesson):
    cells = nbformat.read(lessons()[lesson], as_version=4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert edition_of(lessons()[lesson]) == max(editions_of(lesson))
    sheet = Worksheet(lesson, edition=max(editions_of(lesson)))
    assert len(sheet.names) >= 4
    assert re.findall(r'sheet\.ask\("(\w+)"', code) == sheet.names
    assert re.findall(r'sheet\.check\(\s*"(\w+)"', code) == sheet.names
    assert any(isinstance(one, Build) or one.cases for one in sheet.exercises)
    assert any(getattr(one, "numbers", None) for one in sheet.exercises)
    for build in (one for one in sheet.exercises if isinstance(one, Build)):
        [cell] = [c.source for c in cells if re.search(rf'check\(\s*"{build.name}"', c.source)]
        handed_out = ast.unparse(ast.parse(textwrap.dedent(build.scaffold)))
        assert handed_out in ast.unparse(ast.parse(cell))
        last = [node for node in ast.parse(cell).body if isinstance(node, ast.FunctionDef)][-1]
        assert sheet.check(build.name, as_cell(handed_out)[last.name]).status == "blank"
