import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from epiwidgets.cli import main
from epiwidgets.exercises import Worksheet, grade
from epiwidgets.exercises._notebook import RECORD_TYPE

from .notebooks import save, solved

LESSON = "00_start_here"


def solutions(student):
    sheet = Worksheet(LESSON, student)
    return [sheet.check(name, solved(sheet, name)) for name in sheet.names]


def edited(check, **changes):
    check._record.update(changes)
    return check


def test_a_folder_of_answered_blank_wrong_and_damaged_notebooks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    handed_in = tmp_path / "class"
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')"
    whole = save(handed_in / "answered.ipynb", *solutions("student 1"), source=trap)
    sheet = Worksheet(LESSON, "=1+1")
    save(handed_in / "blank.ipynb", *(sheet.check(name, ...) for name in sheet.names))
    right = sheet.check("star", solved(sheet, "star"))
    broken = sheet.check("growth", lambda *_: 1 / 0)
    save(handed_in / "late" / "wrong.ipynb", sheet.check("ring", 99), right, broken)
    save(handed_in / "cleared.ipynb")
    save(handed_in / ".ipynb_checkpoints" / "answered-checkpoint.ipynb")
    (handed_in / "cut.ipynb").write_bytes(whole.read_bytes()[:300])
    (handed_in / "list.ipynb").write_text("[1, 2]")
    (handed_in / "picture.ipynb").write_bytes(b"\x89PNG\xff\xfe")

    assert main(["grade", "class"]) == 0
    with open("grades.csv", encoding="utf-8-sig", newline="") as file:
        rows = {row["file"]: row for row in csv.DictReader(file)}
    assert {name: (row["status"], row["score"]) for name, row in rows.items()} == {
        "answered.ipynb": ("marked", "5"),
        "blank.ipynb": ("marked", "0"),
        "cleared.ipynb": ("no answers", ""),
        "cut.ipynb": ("damaged", ""),
        "late/wrong.ipynb": ("marked", "1"),
        "list.ipynb": ("damaged", ""),
        "picture.ipynb": ("damaged", ""),
    }
    late = rows["late/wrong.ipynb"]
    assert (late["correct"], late["wrong"], late["blank"]) == (
        "star",
        "ring growth",
        "order vaccine",
    )
    assert late["student"] == "'=1+1"
    assert not (tmp_path / "ran").exists()


def test_work_handed_in_under_another_ending_is_not_passed_over(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "ann.ipynb" / "work.ipynb.json", *solutions("Ann"))
    (tmp_path / "bo.zip").touch()
    assert grade(".").score.tolist() == [5]
    assert main(["grade", "."]) == 0
    assert "not notebooks: bo.zip" in capsys.readouterr().out


def test_an_earlier_gradebook_is_kept(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "one.ipynb", *solutions(""))
    (tmp_path / "grades.csv").write_text("with my comments")
    assert main(["grade", ".", "--output", "grades.csv"]) == 1
    assert main(["grade", "."]) == 0
    assert (tmp_path / "grades.csv").read_text() == "with my comments"
    assert (tmp_path / "grades-2.csv").exists()


def test_the_answer_is_marked_again_and_the_saved_verdict_ignored(tmp_path):
    path = save(tmp_path / "forged.ipynb", Worksheet(LESSON).check("ring", 99))
    path.write_text(path.read_text().replace("Not yet", "Correct"))
    assert grade(tmp_path).wrong.tolist() == ["ring"]


def test_a_classmates_numbers_do_not_pass_under_another_name(tmp_path):
    copied = [edited(check, student="student 2") for check in solutions("student 1")]
    save(tmp_path / "copied.ipynb", *copied)
    assert grade(tmp_path).wrong[0]


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"format": 99}, "upgrade"),
        ({"lesson": "../cli"}, "unknown"),
        ({"exercise": "gone"}, "unknown"),
        ({"student": None}, "damaged"),
    ],
)
def test_one_bad_record_costs_only_its_own_mark(tmp_path, change, note):
    first, *rest = solutions("")
    save(tmp_path / "one.ipynb", edited(first, **change), *rest)
    [row] = grade(tmp_path).itertuples()
    assert row.score == 4
    assert note in row.note


def test_a_name_picks_the_same_numbers_however_it_is_typed():
    def questions(student):
        sheet = Worksheet(LESSON, student)
        return tuple(sheet.ask(name).markdown for name in sheet.names)

    assert questions("Student  É ") == questions("student e\u0301")
    assert questions(17) == questions("17") == questions(np.int64(17))
    assert len({questions(number) for number in range(30)}) > 25


def test_answers_saved_in_format_1_keep_their_marks(tmp_path):
    """The file holds a right answer to each exercise of the first release. Never regenerate it."""
    shutil.copy(Path(__file__).with_name("format_1.json"), tmp_path / "saved.ipynb")
    table = grade(tmp_path)
    assert table.score.sum() == 44
    assert not "".join(table.wrong + table.note)


def test_the_record_is_plain_json_with_a_format():
    record = Worksheet(LESSON, 7).check("ring", 0.5)._repr_mimebundle_()[RECORD_TYPE]
    assert json.loads(json.dumps(record)) == {
        "format": 1,
        "lesson": LESSON,
        "exercise": "ring",
        "student": "7",
        "answer": 0.5,
    }
