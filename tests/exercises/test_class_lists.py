"""Zips, names and rosters, as a course system hands them to a teacher."""

import csv
import io
import zipfile

import pytest

import epiwidgets as ew
from epiwidgets.cli import main
from epiwidgets.exercises import Worksheet, _handed_in, grade

from .notebooks import save, solved

LESSON = "00_start_here"
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (31)
    Points Possible,,,,,10.00
"Ash, Ann",11,007,aash,A,-2.50
"Berg, Bo",12,008,bberg,A,
"Berg, Bo",13,009,bberg2,B,EX
"Cruz, Zoé",14,010,zcruz,B,9.00
"""
MOODLE = f"""\
First name;Last name;ID number;Email address;Assignment: {LESSON} (Real)
Ann;Ash;007;ann@example.org;-
Bo;Berg;008;bo@example.org;4,00
=1+1;Cruz;010;+zoe@example.org;-
"""


def work(path, student, right=1):
    sheet = Worksheet(LESSON, student)
    return save(path, *(sheet.check(name, solved(sheet, name)) for name in sheet.names[:right]))


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def with_roster(folder, text, *students, encoding="utf-8"):
    for number, student in enumerate(students):
        work(folder / "in" / f"{number}.ipynb", student, right=2)
    (folder / "roster.csv").write_text(text, encoding=encoding)
    return grade(folder / "in", roster=folder / "roster.csv")


def cells(text, delimiter=","):
    return list(csv.reader(io.StringIO(text), delimiter=delimiter))


def test_a_zip_is_marked_without_a_file_being_written(tmp_path):
    ann, bo = (work(tmp_path / f"{name}.ipynb", name).read_bytes() for name in ("Ann", "Bo"))
    files = {
        "../Ann_1_assignsubmission_file/work.ipynb": ann,
        "__MACOSX/Ann/work.ipynb": "shadow",
        "bo.zip": zipped({"work.ipynb": bo, "deeper.zip": zipped({"more.ipynb": bo})}),
        "cut.ipynb": ann[:99],
        "cy.pdf": "",
        "di.zip": "not a zip",
    }
    (tmp_path / "class.zip").write_bytes(zipped(files))
    before = sorted(tmp_path.rglob("*"))
    table = grade(tmp_path / "class.zip")
    assert table.student.tolist() == ["Ann", "Bo", ""]
    assert table.status.tolist() == ["marked", "marked", "damaged"]
    assert table.attrs["left_out"] == ["bo.zip/deeper.zip", "cy.pdf", "di.zip"]
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(("limit", "size"), [("MOST_FILES", 2), ("MOST_UNPACKED", 2500)])
def test_a_zip_beyond_its_limits_is_refused(tmp_path, monkeypatch, limit, size):
    monkeypatch.setattr(_handed_in, limit, size)
    (tmp_path / "class.zip").write_bytes(zipped({f"{n}.ipynb": " " * 1000 for n in range(3)}))
    with pytest.raises(ew.InputError, match="above the limit"):
        grade(tmp_path / "class.zip")


def test_one_bad_entry_of_a_zip_costs_only_its_own_mark(tmp_path, monkeypatch):
    monkeypatch.setattr(_handed_in, "MOST_BYTES", 5000)
    good = work(tmp_path / "ann.ipynb", "Ann").read_bytes()
    files = {"a.ipynb": good, "b.ipynb": " " * 5001, "c.ipynb": "as it was packed"}
    path = tmp_path / "class.zip"
    path.write_bytes(zipped(files, zipfile.ZIP_STORED).replace(b"as it was", b"not as if"))
    assert grade(path).status.tolist() == ["marked", "damaged", "damaged"]
    assert "above the limit" in grade(path).note[1]
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(ew.InputError, match="whole zip"):
        grade(path)


def test_one_name_in_two_cases_is_one_student_and_doubts_are_noted(tmp_path):
    for number, student in enumerate(["Ann", " ann", "", "", "Bo"]):
        work(tmp_path / f"{number}.ipynb", student)
    save(
        tmp_path / "5.ipynb",
        *(Worksheet(LESSON, name).check(n, 1) for name, n in [("Cy", "ring"), ("cy", "star")]),
    )
    table = grade(tmp_path)
    assert table.student.tolist() == ["Ann", "Ann", "", "", "Bo", "cy"]
    assert table.note.tolist() == [
        "the same student is named in 1.ipynb",
        "the same student is named in 0.ipynb",
        *["no name was given"] * 2,
        *[""] * 2,
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("student", ["zoé  cruz", "Cruz, Zoé", "010", 14, "ZCRUZ"])
def test_a_canvas_roster_gains_a_column_and_keeps_every_cell(tmp_path, student, encoding):
    table = with_roster(tmp_path, CANVAS, student, encoding=encoding)
    copy = cells(table.attrs["roster"])
    assert [row[:-1] for row in copy] == cells(CANVAS)
    assert [row[-1] for row in copy] == [LESSON, "5", "", "", "", "2"]
    assert table.roster.tolist() == ["Cruz, Zoé", "Ash, Ann", "Berg, Bo", "Berg, Bo"]
    assert table.status.tolist() == ["marked", *["no notebook"] * 3]


def test_no_name_is_guessed(tmp_path):
    table = with_roster(tmp_path, CANVAS, "Ann", "Bo Berg", "", "7", "zcruz", "010")
    assert cells(table.attrs["roster"]) == cells(CANVAS)
    said = ["fits none", "fits 2", "no name", "fits none", "in 5.ipynb", "in 4.ipynb"]
    assert all(words in note for words, note in zip(said, table.note[:6], strict=True))


@pytest.mark.parametrize("headings", ["name,id", "Full name,Student ID", "Student name,E-mail"])
def test_a_teachers_own_list_is_matched_by_name_too(tmp_path, headings):
    table = with_roster(tmp_path, f"{headings}\nAnn Ash,s1\nBo Berg,s2\n", "ann ash", "s2")
    assert table.roster.tolist() == ["Ann Ash", "Bo Berg"]


def test_a_moodle_rosters_grades_are_kept_and_its_gaps_filled(tmp_path):
    table = with_roster(tmp_path, MOODLE, "ann@example.org", "Bo Berg")
    copy = cells(table.attrs["roster"], ";")
    assert [row[-1] for row in copy[1:]] == ["2", "4,00", "-"]
    assert copy[3][:4] == ["'=1+1", "Cruz", "010", "+zoe@example.org"]
    assert "already has the grade 4,00" in table.note[1]


def test_a_score_is_not_entered_under_another_maximum(tmp_path):
    roster = CANVAS.replace("Quiz", LESSON)
    table = with_roster(tmp_path, roster, "008")
    assert cells(table.attrs["roster"]) == cells(roster)
    assert "out of 10.00, not 5" in table.note[0]


@pytest.mark.parametrize(
    ("text", "encoding", "advice"),
    [
        ("", "utf-8", "column ID"),
        ("who,mark\nAnn,1\n", "utf-8", "column ID"),
        (CANVAS.splitlines()[0], "utf-8", "no student"),
        (CANVAS[:-12], "utf-8", "export it again"),
        (CANVAS, "cp1252", "not UTF-8"),
    ],
    ids=["empty", "other", "headings", "cut", "cp1252"],
)
def test_an_unusable_roster_is_refused_with_advice(tmp_path, text, encoding, advice):
    with pytest.raises(ew.InputError, match=advice):
        with_roster(tmp_path, text, "Ann", encoding=encoding)


def test_the_command_writes_a_copy_and_reports_the_doubts(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table = with_roster(tmp_path, CANVAS, "007", "Di")
    assert main(["grade", "in", "--roster", "roster.csv"]) == 0
    assert (tmp_path / "roster.csv").read_text(encoding="utf-8") == CANVAS
    assert (tmp_path / "roster-with-scores.csv").read_bytes().decode() == table.attrs["roster"]
    said = capsys.readouterr().out
    assert "Marked 2 of 2" in said
    assert "1.ipynb: 'Di' fits none" in said
    assert "matched to: Berg, Bo; Berg, Bo; Cruz, Zoé" in said


@pytest.mark.parametrize(
    ("code", "advice"), [("x = 1", "must set exercises"), ("1 / 0", "ZeroDivisionError")]
)
def test_a_faulty_file_of_exercises_is_explained(tmp_path, capsys, code, advice):
    (tmp_path / "mine.py").write_text(code)
    assert main(["grade", str(tmp_path), "--exercises", str(tmp_path / "mine.py")]) == 1
    assert advice in capsys.readouterr().err
