"""Later editions and teachers' own exercises, beside notebooks that were handed out earlier."""

import hashlib
from dataclasses import replace

import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.exercises import Exercise, Worksheet, grade, start_here
from epiwidgets.exercises._editions import corrected, editions_of
from epiwidgets.exercises._notebook import edition_of

from .notebooks import save, solved

LESSON = "00_start_here"
NEW = Exercise("new", "New", "What is twice <<n>>?", lambda n: 2 * n, numbers={"n": (3, 4, 5)})


@pytest.fixture
def second(monkeypatch):
    for later in list(editions_of(LESSON))[1:]:
        monkeypatch.delattr(start_here, f"_EDITION_{later}")
    triangle_and_loner = np.pad(np.ones((3, 3)) - np.eye(3), (0, 1))
    growth = corrected(
        "growth",
        cases=[(triangle_and_loner, 0.5, 0.2), (1 - np.eye(2), 0.5, 0.2)],
        mistakes={"New advice.": lambda *_: 7, "That is the threshold, not the growth rate.": None},
    )
    monkeypatch.setattr(start_here, "_EDITION_2", ("star", NEW, growth), raising=False)


def test_an_edition_reuses_corrects_drops_and_adds(second):
    first, later = editions_of(LESSON).values()
    assert list(first) == ["ring", "star", "order", "growth", "vaccine"]
    assert list(later) == ["star", "new", "growth"]
    assert later["star"] is first["star"]
    assert later["growth"].question == first["growth"].question
    assert list(later["growth"].mistakes) == [*list(first["growth"].mistakes)[:3], "New advice."]
    with pytest.raises(ew.InputError, match="one of 1, 2, not 3"):
        Worksheet(LESSON, edition=3)


def test_each_notebook_is_marked_by_its_own_edition(second, tmp_path):
    for edition in (1, 2):
        sheet = Worksheet(LESSON, f"student {edition}", edition)
        save(tmp_path / f"{edition}.ipynb", sheet.check("growth", solved(sheet, "growth")))
    table = grade(tmp_path)
    assert table[["edition", "score", "out_of"]].values.tolist() == [[1, 1, 5], [2, 1, 3]]


def test_a_notebook_that_was_never_run_gets_its_out_of_and_name(second, tmp_path):
    first = save(tmp_path / "1.ipynb", source=f'%time 1\nsheet = Worksheet("{LESSON}", "Ann")')
    later = save(tmp_path / "2.ipynb", source=f'Worksheet(\n"{LESSON}", student=7, edition=2)')
    handed_out = Worksheet(LESSON, edition=2).check("star", ...)
    save(tmp_path / "3.ipynb", handed_out, source=f'Worksheet("{LESSON}", "Bo", 2)')
    assert grade(tmp_path)[["student", "status", "out_of"]].values.tolist() == [
        ["Ann", "no answers", 5],
        ["7", "no answers", 3],
        ["Bo", "marked", 3],
    ]
    assert [edition_of(path) for path in (first, later, tmp_path / "none")] == [1, 2, None]


def test_blanks_left_by_another_edition_make_no_row(second, tmp_path):
    checks = Worksheet(LESSON).check("ring", ...), Worksheet(LESSON, edition=2).check("new", 6)
    save(tmp_path / "one.ipynb", *checks)
    assert grade(tmp_path)[["score", "out_of"]].values.tolist() == [[1, 3]]


def test_a_lesson_that_joined_later_has_one_edition(second, monkeypatch, tmp_path):
    monkeypatch.delattr(start_here, "_EXERCISES")
    monkeypatch.setattr(start_here, "_EDITION_2", [NEW])
    assert Worksheet(LESSON).edition == Worksheet(LESSON, edition=2).edition == 2
    save(tmp_path / "one.ipynb", Worksheet(LESSON).check("new", 6))
    assert grade(tmp_path).score.tolist() == [1]


def test_an_answer_that_the_first_release_stored_as_a_list_stays_wrong(tmp_path):
    check = Worksheet(LESSON).check("star", 0.2)
    check._record["answer"] = [0.2]
    save(tmp_path / "one.ipynb", check)
    assert grade(tmp_path).wrong.tolist() == ["star"]


def test_a_teachers_exercises_are_never_marked_as_the_courses(tmp_path):
    mine = [replace(NEW, name="star"), *Worksheet(LESSON).exercises[:1]]
    save(tmp_path / "mine.ipynb", Worksheet(LESSON, "A", exercises=mine).check("ring", ...))
    save(tmp_path / "ours.ipynb", Worksheet(LESSON, "B").check("star", ...))
    assert "--exercises" in grade(tmp_path).note[0]
    assert grade(tmp_path, {LESSON: mine}).out_of.tolist() == [2, 5]


def test_a_teacher_has_editions_too(tmp_path):
    mine = {"mine": {1: [NEW], 2: [NEW, replace(NEW, name="more")]}}
    for edition in (1, 2):
        sheet = Worksheet("mine", edition=edition, exercises=mine)
        save(tmp_path / f"{edition}.ipynb", sheet.check("new", 6))
    assert grade(tmp_path, mine)[["score", "out_of"]].values.tolist() == [[1, 1], [1, 2]]


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: replace(NEW, expected=6), "must be functions"),
        (lambda: replace(NEW, name="two words"), "one word"),
        (lambda: replace(NEW, question="<<m>>"), "add it to its numbers"),
        (lambda: replace(NEW, numbers={"n": 3}), "list its choices"),
        (lambda: replace(NEW, cases=[1, 2]), "tuple of arguments"),
        (lambda: Worksheet("mine", exercises=NEW), "list of Exercise"),
        (lambda: Worksheet("mine", exercises=[NEW, NEW]), "two exercises"),
        (lambda: grade(".", [NEW]), "dict by lesson"),
    ],
)
def test_a_teachers_slip_is_refused_with_advice(slip, advice):
    with pytest.raises(ew.InputError, match=advice):
        slip()


@pytest.mark.parametrize(
    ("lesson", "released"),
    [
        ("00_start_here", "56515d1fff35"),
        ("01_activity_and_immunization", "b3a6317bb043"),
        ("02_bounds_and_forecasts", "8339f70fefc1"),
        ("03_rewiring_partnerships", "eea6d14a3b1f"),
        ("04_switching_networks", "f8b4d610c04f"),
        ("05_blinking_links", "95626bad570b"),
        ("06_cutting_links", "69b4cf7ded51"),
        ("07_optimal_distancing", "1cbaaa222d16"),
        ("08_your_own_data", "a7d6f04827c5"),
    ],
)
def test_the_first_edition_asks_what_the_first_release_asked(lesson, released):
    """The digests were taken from that release. Make a correction in a later edition."""
    sheets = [Worksheet(lesson, student) for student in ("", "Ann")]
    asked = "".join(sheet.ask(name).markdown for sheet in sheets for name in sheet.names)
    assert hashlib.sha256(asked.encode()).hexdigest()[:12] == released
