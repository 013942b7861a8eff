"""The shared table reader, seen through read_contacts."""

import bz2
import gzip
import io
import lzma
import pickle
import zipfile
from datetime import UTC, datetime

import ipywidgets
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epiwidgets import Contacts, InputError, read_contacts
from epiwidgets.data._reading import _loading, _rows, _source

# test_meaning.py checks the warnings.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TEXT = "time,source,target\n20,José,Ann\n40,Ann,Bo\n90,Bo,José\n"
BODY = TEXT.partition("\n")[2]
RIGHT = Contacts([20, 40, 90], [("José", "Ann"), ("Ann", "Bo"), ("Bo", "José")])


def read(text, *columns, **options):
    return read_contacts(text.encode() if isinstance(text, str) else text, *columns, **options)


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(content)
    return content.getvalue()


CELLS = [["time", "source", "target"], [20, "José", "Ann"], [40, "Ann", "Bo"], [90, "Bo", "José"]]
FRAME = pd.DataFrame(CELLS[1:], columns=CELLS[0])
FORMS = {
    **{f"separator {s!r}": TEXT.replace(",", s) for s in (",", ";", "\t", " ", "   ", "|", ", ")},
    **{
        codec: TEXT.encode(codec)
        for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{pack.__name__: pack.compress(TEXT.encode()) for pack in (gzip, bz2, lzma)},
    "zip": zipped(**{"a.csv": TEXT, "README.txt": "Hi", "__MACOSX/._a.csv": "x"}),
    "gzip in zip": zipped(a=gzip.compress(TEXT.encode())),
    "xlsx": workbook(Notes=[["About"]], Data=[["My title"], [], *CELLS]),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "no last line end": TEXT.strip(),
    "no header": BODY,
    "no header, time last": "José Ann 20\nAnn Bo 40\nBo José 90",
    "capitals": "TIME,SOURCE,TARGET\n" + BODY,
    "other names": "Time (s),Person 1,Person 2\n" + BODY,
    "unknown names": "quand,qui,avec\n" + BODY,
    "header in a comment": "# Made by hand\n# t i j\n" + BODY.replace(",", " "),
    "comments": '% a "quote\n' + TEXT.replace("40,", "# later, on, today\n40,"),
    "title rows": "Ward 3\nDate:,2024-01-01\nSource:,badges\n\n" + TEXT,
    "padded title": "Ward 3,,\n,,\n" + TEXT + ",,\n,,\n",
    "sep line": "sep=;\n" + TEXT.replace(",", ";"),
    "empty rows": TEXT.replace("\n", "\n \n\n"),
    "trailing separator": TEXT.replace("\n", ",\n"),
    "two files joined": TEXT + TEXT,
    "separate accent": TEXT.replace("é", "e\u0301", 1),
    "pandas index": FRAME.to_csv(),
    "pandas without names": pd.DataFrame(CELLS[1:]).to_csv(),
    "R": '"t" "i" "j"\n"1" 20 "José" "Ann"\n"2" 40 "Ann" "Bo"\n"3" 90 "Bo" "José"\n',
    "quoted line break": 't,i,j,note\n20,José,Ann,"a\n# b"\n40,Ann,Bo,\n90,Bo,José,\n',
    "roles": "class_i,class_j,j,i,t\nA,B,Ann,José,20\nB,A,Bo,Ann,40\nA,A,José,Bo,90",
}


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(form):
    assert read(FORMS[form]) == RIGHT


def test_paths_files_uploads_and_frames(tmp_path):
    path = tmp_path / "my contacts.CSV"
    path.write_text(TEXT, encoding="utf-8")
    upload = ipywidgets.FileUpload()
    upload.value = [
        {
            "name": "up.csv",
            "type": "text/csv",
            "size": 1,
            "last_modified": datetime.now(UTC),
            "content": memoryview(TEXT.encode()),
        }
    ]
    files = [path, str(path), io.StringIO(TEXT), io.BytesIO(TEXT.encode())]
    frames = [FRAME, FRAME.set_index("time"), pd.DataFrame(CELLS[1:]), FRAME.astype("category")]
    for source in *files, *frames, upload, upload.value, upload.value[0]:
        assert read_contacts(source) == RIGHT


def test_the_repr_accounts_for_every_row_and_survives_pickling():
    contacts = read("Log\n# c\nt,i,j,room\n1,a,b,x\n1,b,a,x\n2,c,c,x\n3,b,A,y\n")
    assert repr(pickle.loads(pickle.dumps(contacts))).splitlines() == [
        "<Contacts: 2 contacts, 3 nodes, 2 pairs>",
        "  read 4 rows of the data",
        "  time from column 't', nodes from 'i' and 'j'; ignored ['room']",
        "  skipped 1 title row above line 3, from 'Log' on",
        "  skipped 1 comment line",
        "  kept apart 1 pair of nodes that look alike, such as 'a' and 'A'",
        "  times run from 1 to 3, in the file's own unit",
        "  dropped 1 self-contact, first on line 6",
        "  merged 1 repeat of a pair at one time",
    ]


@pytest.mark.parametrize(
    ("rows", "nodes"),
    [
        ("0,10,9\n1,9,-1", (-1, 9, 10)),
        ("0,007,7\n1,7,8", ("007", "7", "8")),
        ("0,1,2.0\n1,2,1e+05", (1, 2, 100_000)),
        ("0,1.1,1.10", ("1.1", "1.10")),
        ("0,NA,None\n1,NA,UK", ("NA", "None", "UK")),
        ('0,"Li, Bo",王芳', ("Li, Bo", "王芳")),
        ("0,9007199254740993,9007199254740992", (9007199254740992, 9007199254740993)),
    ],
)
def test_nodes_are_kept_as_written(rows, nodes):
    assert read("t,i,j\n" + rows).nodes == nodes


def test_the_repr_points_out_rows_that_may_be_no_contacts():
    assert "kept -1 and -2 as nodes" in repr(read("t,i,j\n0,0,-1\n0,1,-2\n0,3,5"))
    assert "line 1 counts from 0 like a header" in repr(read("0,1,2\n20,5,6\n40,6,7", (0, 1, 2)))


def test_hashtags_are_nodes_and_not_comments():
    assert read("from,to,t\n#flu,b,1\n# a note\nb,c,2").nodes == ("#flu", "b", "c")


@pytest.mark.parametrize(
    "stamps",
    [
        ("2024-03-02 09:00", "2024-03-14T21:30:00"),
        ("2024-03-02T10:00:00+01:00", "2024-03-14T21:30:00Z"),
        ("02/03/2024 09:00", "14/03/2024 21:30"),
        ("3/2/24 9:00 AM", "3/14/24 9:30 PM"),
        ("02.03.2024 09:00", "14.03.2024 21:30"),
        ("2024/03/02 09:00", "2024/03/14 21:30"),
        ("2 Mar 2024 09:00", "March 14, 2024 21:30"),
        ("202403020900", "202403142130"),
        ("45353.375", "45365.8958333333"),
    ],
)
def test_dates(stamps):
    expected = [datetime(2024, 3, 2, 9, tzinfo=UTC), datetime(2024, 3, 14, 21, 30, tzinfo=UTC)]
    contacts = read("time;i;j\n" + "".join(f"{stamp};a;b\n" for stamp in stamps))
    assert contacts.time.tolist() == [moment.timestamp() for moment in expected]


@pytest.mark.parametrize("header", ["", "when i j\n", "date time i j\n"])
def test_a_date_and_its_time_of_day_are_joined(header):
    contacts = read(header + "1970-01-01 23:00:00 1 2\n1970-01-02 01:00:00 2 3\n")
    assert contacts.time.tolist() == [23 * 3600, 25 * 3600]


def test_a_time_of_day_is_not_joined_to_a_date_of_birth():
    rows = "09:00,a,b,1990-01-01,1970-01-01\n10:00,a,c,1980-01-01,1970-01-02"
    assert read("time,i,j,birth date,date\n" + rows).time.tolist() == [9 * 3600, 34 * 3600]


def test_dates_in_frames_and_workbooks():
    rows = [[datetime(1970, 1, 2), 1, 2], [datetime(1970, 1, 2, 0, 1), 2, 3]]
    for source in pd.DataFrame(rows), workbook(Data=rows):
        assert read_contacts(source) == Contacts([86_400, 86_460], [(1, 2), (2, 3)])


@pytest.mark.parametrize(
    ("text", "options", "times"),
    [
        ("t;i;j\n0,5;a;b\n1.200,25;b;c", {}, [0.5, 1200.25]),
        ("0,5 1 2\n7,25 2 3", {}, [0.5, 7.25]),
        ('t,i,j\n"1,200.5",a,b\n1e4,b,c', {}, [1200.5, 10_000]),
        ("t,i,j\n1.250,a,b", {}, [1.25]),
        ("t;i;j\n1.250;a;b", {"decimal": ","}, [1250]),
        ("t;i;j\n1,250;a;b", {"decimal": ","}, [1.25]),
        ("t,i,j\n01/02/1970,a,b", {"dayfirst": True}, [31 * 86_400]),
        ("t,i,j\n01/02/1970,a,b", {"dayfirst": False}, [86_400]),
        ("t,i,j\n9:05,a,b\n10:00:30,a,b", {}, [32_700, 36_030]),
    ],
)
def test_times(text, options, times):
    assert read(text, **options).time.tolist() == times


def test_code_pages():
    assert "Windows-1252, which gives 'é' on line 2" in repr(read(TEXT.encode("cp1252")))
    russian = "t,i,j\n0,Анна,Борис".encode("cp1251")
    with pytest.raises(InputError, match=r"line 2.*encoding="):
        read(russian)
    assert read(russian, encoding="cp1251").nodes == ("Анна", "Борис")


@pytest.mark.parametrize("order", ["tij", "ijt", "ijwt", "tijw", "tijrs", "xtij"])
@pytest.mark.parametrize("clock", [(0, 1), (0, 20), (1_600_000_000, 20)])
def test_columns_are_found_from_the_values(order, clock):
    rng = np.random.default_rng(0)
    i, j = np.array([rng.choice(40, 2, replace=False) for _ in range(600)]).T
    t = clock[0] + clock[1] * np.sort(rng.integers(0, 60, 600))
    columns = {"t": t, "i": i, "j": j, "w": rng.integers(1, 4, 600), "x": range(600)}
    columns |= {"r": i % 3, "s": j % 3}
    text = pd.DataFrame({name: columns[name] for name in order}).to_csv(header=False, index=False)
    assert read(text) == Contacts(t, np.column_stack([i, j]))


@given(
    st.lists(
        st.tuples(
            st.integers(0, 10**6),
            *[st.text("aé王 ,;\"#%|'\t", max_size=4).map("x{}y".format)] * 2,
        ),
        min_size=1,
        max_size=8,
    ).filter(lambda rows: any(i != j for _, i, j in rows)),
    st.sampled_from(",;\t"),
)
def test_whatever_pandas_writes_is_read_back(rows, separator):
    text = pd.DataFrame(rows, columns=["t", "i", "j"]).to_csv(sep=separator, index=False)
    assert read(text) == Contacts([row[0] for row in rows], [row[1:] for row in rows])


@given(st.text('12,; \t\n"#a.-:/', max_size=40))
def test_any_text_gives_contacts_or_a_plain_error(text):
    try:
        assert len(read(text)) >= 1
    except InputError as error:
        assert "the data" in str(error)  # noqa: PT017


def test_the_suggested_columns_work():
    with pytest.raises(InputError, match=r"columns=\(0, 1, 2\)"):
        read("1 2 3\n3 1 2\n2 3 1")
    assert read("1 2 3\n3 1 2\n2 3 1", (2, 0, 1)).pairs.tolist() == [[1, 2], [0, 2], [0, 1]]
    assert read("Q,R,S\n" + BODY, ("q", 1, "S")) == RIGHT
    assert read(workbook(A=[["t", "i", "j"], [0, 1, 2]], B=CELLS), sheet="B") == RIGHT


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("row", ["soon,1,2", "5,1,2,3", "#DIV/0!,1,2", "5,#REF!,2", '5,"1,2'])
@pytest.mark.parametrize("line", [3, 1_234])
def test_a_bad_row_is_reported_by_its_line(row, line, separator):
    lines = ["t,i,j", "", *(f"{t},{t % 7},{t % 5 + 7}" for t in range(1_500))]
    lines[line - 1] = row
    with pytest.raises(InputError, match=f"line {line}:"):
        read("\n".join(lines).replace(",", separator))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("t,i,j\n", "a header.*but no rows"),
        ("1 2\n2 3", "2 filled columns, and needs 3"),
        ("t,i,j\n0,a,a", "equal in every row"),
        ("t,i,j\n01/02/2024,a,b", "line 2.*dayfirst=True"),
        ("t,i,j\n13/02/2024,a,b\n02/13/2024,a,b", "line 3"),
        ("t,i,j\n2024-02-28,a,b\n2024-02-30,a,b", "line 3"),
        ("t,i,j\n2024-02-28 10:00Z,a,b\n2024-02-28 11:00,a,b", "line 3.*time zone"),
        ("t;i;j\n1.250;a;b", r"1\.250 or 1250.*decimal="),
        ("t,i,j\n0,1,2\n1,1,1.23457E+11", "line 3.*a node is needed"),
        ("day,time,i,j\n1,10,a,b\n1,50,a,b\n2,20,a,b", "different orders"),
        ("t,i,j\n23:58,a,b\n23:59,a,c\n00:01,b,c", "line 4.*start again"),
        ("t,i,j,sent,read\n9:00,a,b,2024-01-01,2024-01-02", "'sent', 'read'.*their dates"),
        ("Source,Target,Id,Weight\n1,2,0,1\n2,3,1,1", "which column is the time"),
        ("date,in_bed,recovered\n2024-01-01,3,0\n2024-01-02,8,1", "count cases.*read_series"),
        ("sent time,read time,i,j\n1,2,a,b", "which column is the time"),
        ("t,source,comment\n1,a,hello\n2,b,bye", "cannot tell"),
        (TEXT.encode() + b"99,Zo\xeb,Ann", "line 5.*not UTF-8"),
        (gzip.compress(TEXT.encode())[:-12], "cannot be unpacked"),
        (zipped(a=TEXT, b=TEXT), "2 data files"),
        (zipped(**{"xl/workbook.xml": "x"}), "damaged workbook"),
        (b"\xd0\xcf\x11\xe0", "old or password-protected"),
        (bytes(range(256)), "not a text file"),
    ],
    # Archives hold the time of their making, and parallel workers must agree on the names.
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value)[:30],
)
def test_what_is_ambiguous_or_broken_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"path": "no such file.csv"}, "cannot open"),
        ({"path": "http://127.0.0.1/a.csv"}, "download the file"),
        ({"path": 5}, "path must be"),
        ({"path": ipywidgets.FileUpload()}, "upload exactly one"),
        ({"columns": "tij"}, r"must be \(time, node, node\)"),
        ({"columns": (0, 1, 1)}, "different"),
        ({"columns": (0, 1, "whom")}, "'whom'.*'target'"),
        ({"encoding": "klingon"}, "encoding must be"),
        ({"decimal": ";"}, "decimal must be"),
        ({"dayfirst": "yes"}, "dayfirst must be"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        read_contacts(**{"path": TEXT.encode()} | options)


def test_a_small_file_that_unpacks_too_far_is_refused():
    megabyte = gzip.compress(b"1 2 3\n" * 170_000)
    with pytest.raises(InputError, match="200 MB after unpacking"):
        read(megabyte * (_source.MOST_BYTES // 10**6 + 1))


def test_too_many_lines_are_refused():
    with pytest.raises(InputError, match="number of lines"):
        read(b"1 2 3\n" * (_rows.MOST_ROWS + 2))


@pytest.mark.parametrize("limit", ["_MOST_CELLS", "_MOST_DISTINCT"])
def test_too_many_cells_are_refused(limit, monkeypatch):
    monkeypatch.setattr(_loading, limit, 10_000)
    with pytest.raises(InputError, match="above the limit of 10,000"):
        read("".join(f"{t} 1 2\n" for t in range(50_000)))
