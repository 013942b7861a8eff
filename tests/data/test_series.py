import io
import pickle

import openpyxl
import pandas as pd
import pytest

from epiwidgets import InputError, Series, read_series


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("day,prevalence\n0,0.005\n1,0.25\n3,0.625", {}),
        ("0 0.005\n1 0.25\n3 0.625", {}),
        ("t;x\n0;0,005\n1;0,25\n3;0,625", {}),
        ("% infected,day\n0.5,0\n25,1\n62.5,3", {}),
        ("day,ill\n0,0.5%\n1,25 %\n3,62.5%", {}),
        ("day,ill\n0,0.5\n1,25\n3,62.5", {"unit": "percent"}),
        ("day,ill per 100k\n0,500\n1,25000\n3,62500", {}),
        ("day,ill\n0,10\n1,500\n3,1250", {"population": 2000}),
        ('day,ill\n0,10\n1,500\n3,"1,250"', {"population": 2000, "decimal": "."}),
        ("day,ill,population\n0,10,2000\n1,500,\n3,1250,", {}),
        ("day,ill,tested\n0,1,200\n1,1,4\n3,5,8", {"population": "tested"}),
        ("day,S,I,R\n0,0.995,0.005,0\n1,0.7,0.25,0.05\n3,0.1,0.625,0.275", {}),
        ("day,new cases,share\n0,7,0.005\n1,8,0.25\n2,1,NA\n3,9,0.625\n4,,", {}),
        ("date,share\n2024-03-02,0.625\n2024-02-28,0.005\n2024-02-29,0.25\n2024-02-29,0.25", {}),
        ("date,share\n20240228,0.005\n20240229,0.25\n20240302,0.625", {}),
        ("date,share\n45350,0.005\n45351,0.25\n45353,0.625", {}),
        ("a,b,c\n0,1,0.005\n1,1,0.25\n3,1,0.625", {"columns": ("a", "c")}),
    ],
)
def test_counts_fractions_and_percentages(text, options):
    series = read_series(text.encode(), **options)
    assert series.time.tolist() == [0, 1, 3]
    assert series.prevalence == pytest.approx([0.005, 0.25, 0.625])


@pytest.mark.parametrize("weeks", [("2023-W52", "2024-W01"), ("202352", "202401")])
def test_weeks_run_on_over_the_new_year(weeks):
    text = f"week,share\n{weeks[0]},0.1\n{weeks[1]},0.2"
    assert read_series(text.encode()).time.tolist() == [0, 7]


def test_a_cell_that_shows_a_percentage_is_not_divided_twice():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in ["day", "ill (%)"], [0, 0.07]:
        book.active.append(row)
    book.active["B2"].number_format = "0%"
    book.save(content)
    assert read_series(content.getvalue()).prevalence.tolist() == [0.07]


def test_pandas():
    observed = pd.Series([0.1, None, 0.3], pd.date_range("2024-01-01", periods=3), name="share")
    for source in observed, observed.to_frame(), observed.rename(None):
        assert read_series(source) == Series([0, 2], [0.1, 0.3])


def test_counts_without_a_population_are_kept():
    series = pickle.loads(pickle.dumps(read_series(b"day,cases\n1,3\n2,8")))
    assert series.counts.tolist() == [3, 8]
    assert "fractions need population=" in repr(series)
    with pytest.raises(InputError, match="population="):
        _ = series.prevalence


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("day,ill\n0,0.5\n1,25", {}, "unit='percent'"),
        ("day,ill\n0,5\n1,25", {"population": 10}, "line 3.*more than everyone"),
        ("day,share\n0,0.5\n1,25", {}, "line 3.*more than everyone"),
        ("day,ill\n0,5\n1,-999", {}, "line 3.*negative"),
        ("day,ill\n0,5\n1,<5", {}, "line 3.*a number is needed"),
        ("day,ill\n0,5%\n1,0.06", {}, "line 3.*% sign"),
        ("day,ill\n0,5\n1,6\nTotal,11", {}, "line 4"),
        ("day,ill\n0,5\n1,6\n0,7", {}, "line 4: the same time as on line 2"),
        ("day;ill\n0;80\n1;1.250", {}, "line 3.*decimal="),
        ("day,ill,pop\n0,5,10\n1,6,0", {}, "line 3.*population above 0"),
        ("day,new_cases\n0,5\n1,6", {}, r"not new or past.*columns=\('day', 'new_cases'\)"),
        ("day,north,south\n0,5,1\n1,6,1", {}, r"columns=\('day', 'north'\) or"),
        ("day,ill,other\n0,,1\n1,,1", {}, "'ill' is empty"),
        ("day,ill\n0,5", {"population": 0}, "population must be"),
        ("day,ill\n0,5", {"unit": "people"}, "unit must be"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        read_series(text.encode(), **options)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0],), "neither"),
        (([0, 0], [0, 1]), "twice"),
        (([0], [2]), "0 to 1"),
        (([0], [0, 1]), "2 values"),
    ],
)
def test_bad_arrays(arguments, message):
    with pytest.raises(InputError, match=message):
        Series(*arguments)
