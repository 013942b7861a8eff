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


@pytest.mark.parametrize(
    ("header", "times", "days"),
    [
        ("YEAR,WEEK", "2022,51 2022,52 2023,1", [0, 7, 14]),
        ("year,week", "2023,1 2023,2 2023,4", [0, 7, 21]),
        ("year,week", "2022.0,52.0 NA,3.0 2023.0, 2023.0,1.0", [0, 7]),
        ("year,month", "2023,12 2024,1 2024,3", [0, 31, 91]),
        ("epiweek", "201951 201952 202001", [0, 7, 14]),
        ("yearweek", "2020-01 2020-02 2020-03", [0, 7, 14]),
        ("month", "202312 202401 202403", [0, 31, 91]),
        ("week", "202552 202553 202601", [0, 7, 14]),  # 2025 has a week 53 in the US,
        ("week", "201552 201553 201601", [0, 7, 14]),  # and 2015 has one in ISO,
        ("week", "201551 201552 201601", [0, 7, 14]),  # but not in the US
        ("week number", "3 1 2", [1, 2, 3]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*without a time")
def test_weekly_and_monthly_reports(header, times, days):
    text = f"{header},share\n" + "".join(f"{time},0.1\n" for time in times.split())
    assert read_series(text.encode()).time.tolist() == days


def test_weeks_of_a_study_are_not_taken_for_weeks_of_the_year():
    text = b"year,week,share\n2022,1,0.1\n2022,2,0.2\n2023,3,0.3"
    assert read_series(text, ("week", "share")).time.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("header", "base"),
    [
        *((f"ill per {n}", 1e5) for n in ("100.000", "100\u202f000", "100'000", "10^5", "10⁵")),
        *((name, 1e5) for name in ("ill/100k", "ill.per.1e5", "ill per hundred thousand")),
        *((name, 1e3) for name in ("ill (‰)", "ill per thousand", "illPer1000")),
        ("ill per 1M", 1e6),
        ("ill per cent", 100),
        ("ill per 10 days per 100,000 people", 1e5),
        ("ill per 14 days", 1),
        ("ill per month, 2023/24", 1),
    ],
)
def test_rates_are_divided_by_the_base_in_the_header(header, base):
    assert read_series(f"day\t{header}\n0\t0.5".encode()).prevalence.tolist() == [0.5 / base]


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
        ("day,total_cases,new_cases\n0,5,5\n1,6,1", {}, "not new or past"),
        ("week,ill\n51,1\n52,2\n1,3\n2,4", {}, "line 4.*start again"),
        ("year,week,ill\n2022,2,1\n2022,1,2\n2022,52,3", {}, "line 4.*start again"),
        ("month,ill\n11,1\n12,2\n1,3", {}, "line 4.*start again"),
        ("week,ill\n202252,1\n202253,2", {}, "line 3.*not among that year's"),
        ("date,ill\n202312,1\n202401,2", {}, "weeks or months"),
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
