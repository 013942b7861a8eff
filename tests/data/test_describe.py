import pytest

from epiwidgets import InputError
from epiwidgets.data._describe import describe


@pytest.mark.parametrize(
    ("text", "columns", "reader"),
    [
        ("t,i,j\n0,a,b", None, "contacts"),
        ("20 1 2\n40 2 3\n60 1 3", None, "contacts"),
        ("1 2 3\n3 1 2\n2 3 1\n2 1 3", (2, 0, 1), "contacts"),
        ("source,target,weight\na,b,3", None, "network"),
        ("1 2\n2 3\n3 1", None, "network"),
        ("1 2 0.5\n2 3 0.9\n3 1 0.1\n3 4 0.3", None, "network"),
        ("1 2 1\n2 3 9\n3 1 2\n3 4 1\n4 2 7", None, "network"),
        ("0 1 1\n1 0 0\n1 0 0", None, "network"),
        ("t,i,j\n0,1,2", ("i", "j"), "network"),
        ("graph [ node [ id 1 ] ]", None, "network"),
        ("date,ill,recovered\n2024-01-01,4,0", None, "series"),
        ("day,S,I,R\n0,90,10,0\n1,80,15,5", None, "series"),
        ("day,north\n0,4\n1,5", None, "series"),
        ("0 0.1\n1 0.3", None, "series"),
        ("1 2 1\n1 3 1\n2 3 0\n3 4 0", None, "network"),
        ("1 2 + 0\n2 3 + 5\n2 3 - 6\n1 2 - 10", None, "contacts"),
        ("*Vertices 2\n*Edges\n1 2", None, "network"),
    ],
)
def test_it_tells_the_three_kinds_apart(text, columns, reader):
    assert f"read with read_{reader}." in describe(text.encode(), columns)


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("Date", "2024-03-01 2024-03-02 2024-03-03"),
        ("t", "0 1 2"),
        ("year,week", "2021,1 2021,2 2021,3"),
    ],
)
@pytest.mark.parametrize("places", [2, 3])
def test_it_asks_which_place_of_a_wide_series_to_read(header, times, places):
    rows = [["North", "South", "East"], ["5", "1", "0"], ["9", "1", "0"], ["14", "5", "1"]]
    lines = [
        ",".join([t, *row[:places]]) for t, row in zip([header, *times.split()], rows, strict=True)
    ]
    with pytest.raises(InputError, match="which column holds the infected"):
        describe("\n".join(lines).encode())


def test_options_reach_their_reader():
    text = describe(b"t,i,j,d\n0,a,b,2", duration="d", duration_unit="min", sheet=None)
    assert "times run from 0 to 120" in text


def test_a_name_cannot_steer_the_terminal():
    upload = {"name": "\x1b[2Ja.csv", "content": b"t,i,j\n0,a,b"}
    assert "row of \\x1b[2Ja.csv" in describe(upload)
