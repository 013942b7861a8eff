"""Each exercise of each lesson, with the default numbers and with named students'."""

import itertools
import json
import re

import nbformat
import pytest

from epiwidgets._course import lessons
from epiwidgets.exercises import Worksheet
from epiwidgets.exercises._exercise import matches, plain
from epiwidgets.exercises._worksheet import exercises_of

STUDENTS = ["", "student 1", "20261234"]
every_exercise = pytest.mark.parametrize(
    ("lesson", "exercise"),
    [
        pytest.param(lesson, exercise, id=f"{lesson}-{name}")
        for lesson in lessons()
        for name, exercise in exercises_of(lesson).items()
    ],
)


def solved(sheet, name):
    """Run the code that the student is shown."""
    namespace = {}
    exec(re.findall(r"```python\n(.*?)```", sheet.solution(name).markdown, re.S)[-1], namespace)
    return namespace["answer"]


@every_exercise
def test_the_worked_solution_is_marked_correct(lesson, exercise):
    for student in STUDENTS if exercise.numbers else STUDENTS[:1]:
        sheet = Worksheet(lesson, student)
        feedback = sheet.check(exercise.name, solved(sheet, exercise.name))
        assert feedback.correct, (student, feedback)
        json.dumps(feedback._repr_mimebundle_(), allow_nan=False)


@every_exercise
def test_each_usual_mistake_gets_its_own_feedback(lesson, exercise):
    assert exercise.mistakes
    sheet = Worksheet(lesson)
    for advice, mistake in exercise.mistakes.items():
        answer = mistake if exercise.cases else mistake(**exercise.variant(""))
        feedback = sheet.check(exercise.name, answer)
        assert (feedback.status, feedback.message) == ("wrong", exercise.fill(advice, ""))


@every_exercise
def test_no_mistake_passes_with_any_students_numbers(lesson, exercise):
    if not exercise.cases:
        for values in itertools.product(*exercise.numbers.values()):
            numbers = dict(zip(exercise.numbers, values, strict=True))
            right = plain(exercise.expected(**numbers))
            for advice, mistake in exercise.mistakes.items():
                wrong = plain(mistake(**numbers))
                assert not matches(wrong, right, exercise.tolerance), (numbers, advice)
    else:
        assert not exercise.numbers, "a function is checked on its cases, so numbers do nothing"


@every_exercise
def test_blank_and_careless_answers_fail(lesson, exercise):
    sheet = Worksheet(lesson)
    assert sheet.check(exercise.name, ...).status == "blank"
    for careless in (-12.345, "no idea", [], float("nan"), object(), lambda *_: 0):
        assert sheet.check(exercise.name, careless).status == "wrong", careless


@every_exercise
def test_the_question_has_hints_and_no_unfilled_numbers(lesson, exercise):
    sheet = Worksheet(lesson, "student 1")
    question = sheet.ask(exercise.name).markdown
    assert "<details>" in question
    assert "<<" not in question + sheet.solution(exercise.name).markdown


@pytest.mark.parametrize("lesson", lessons())
def test_the_notebook_asks_and_checks_each_exercise_in_order(lesson):
    cells = nbformat.read(lessons()[lesson], as_version=4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    names = Worksheet(lesson).names
    assert len(names) >= 4
    assert re.findall(r'sheet\.ask\("(\w+)"', code) == names
    assert re.findall(r'sheet\.check\(\s*"(\w+)"', code) == names
    assert any(exercise.cases for exercise in exercises_of(lesson).values())
    assert any(exercise.numbers for exercise in exercises_of(lesson).values())
