"""From a table to a series: which column holds the infected, and in what unit."""

import re
import unicodedata
from typing import Any

import numpy as np

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError
from .._seconds import DAY, stamp
from . import _columns, _roles, _words
from ._cells import blank, read_numbers
from ._looks import is_clock, is_dates, is_numbers, is_sorted, rough_numbers
from ._report import Doubt, count
from ._table import Column, Table
from ._times import are_years_and_parts, leave_out_untimed, read_times, years_beside

_ROLES = ("time", "infected")
_MULTIPLES = {"cent": 1e2, "hundred": 1e2, "k": 1e3, "thousand": 1e3, "mille": 1e3}
_MULTIPLES |= {"m": 1e6, "million": 1e6}


def series_rows(
    table: Table, columns: Any, population: float | str | None, unit: str | None, missing: Any
) -> tuple[tuple[Floats, Floats | None, Floats | None], tuple[str, ...]]:
    """The arguments of Series, and the report. The options are those of read_series."""
    _checks.choice("unit", unit, (None, "count", "fraction", "percent"))
    when, measured = (
        _find_columns(table, population)
        if columns is None
        else _columns.pick(table, columns, _ROLES)
    )
    table.doubt_first_row()
    blank([measured], missing)
    leave_out_untimed(table, when)
    time, used, dated = read_times(table, when)
    source = f"time from {' and '.join(map(str, used))}"
    if dated:
        table.notes.append(f"time counts days from {stamp(time.min())}")
        time = (time - time.min()) / DAY
    elif are_years_and_parts(when) and time.min() // 100 < time.max() // 100:
        raise InputError(
            f"{table.name}: {when} holds times like {when.values[0]}, which may be weeks or "
            "months of a year: put 'week' or 'month' in its name"
        )
    values = read_numbers(table, measured, measured=True)
    if (gaps := np.isnan(values)).all():
        raise InputError(f"{table.name}: {measured} is empty: name another with columns=")
    table.note_rows(gaps, "left out {} without a value")

    out_of = None if population is not None else _denominator(table, [*used, measured], values)
    if out_of and (nobody := (rough_numbers(out_of) == 0) & ~gaps).any():
        table.note_rows(nobody, f"left out {{}} with 0 of 0 in {out_of}")
        values, gaps = np.where(nobody, np.nan, values), gaps | nobody

    whole: float | Floats | None = None
    if not unit and (per := _stated_base(measured.name)):
        whole, kind = per, f"rates per {per:,.0f} from {measured}"
    elif (unit := unit or _find_unit(table, measured, values[~gaps], population)) != "count":
        whole = 100 if unit == "percent" else 1
        kind = f"{'percentages' if unit == 'percent' else 'fractions'} from {measured}"
    elif sizes := _population_column(table, population, measured):
        blank([sizes], missing)
        whole = read_numbers(table, sizes, measured=True)
        if len(stated := np.unique(whole[whole > 0])) == 1:  # often typed in the first row only
            whole = np.where(np.isnan(whole), stated, whole)
        nobody = ~gaps & (np.isnan(whole) | ((whole == 0) & (values == 0)))
        if (nobody | gaps).all():
            raise InputError(f"{table.name}: {sizes} counts nobody: pass another population=")
        table.note_rows(nobody, "left out {} without a population")
        values, gaps = np.where(nobody, np.nan, values), gaps | nobody
        table.refuse(sizes, ~gaps & ~(whole > 0), ", where a population above 0 is needed")
        used, kind = [*used, sizes], f"counts from {measured}, out of {sizes}"
    elif population is not None:
        whole = _checks.number("population", population, above=True)
        kind = f"counts from {measured}, out of {whole:,.15g}"
    else:
        kind = f"counts from {measured}; fractions need population="
        kind += repr(out_of.name) if out_of else ""
    if population is not None and unit != "count":
        table.notes.append(Doubt("population was not used, since these are not counts"))
    table.refuse(
        measured, values < 0, ", which is negative: if it marks a gap, name it in missing="
    )
    if whole is not None:
        table.refuse(measured, values > whole, f", which is more than everyone ({kind})")

    rows = _one_row_each(table, time, values)
    _doubt_prevalence(table, measured, values[rows])
    prevalence = None if whole is None else (values / np.where(gaps, 1, whole))[rows]
    arguments = time[rows], prevalence, values[rows] if unit == "count" else None
    return arguments, table.report(f"{source}, {kind}", *used, measured)


def _doubt_prevalence(table: Table, column: Column, values: Floats) -> None:
    falls = np.count_nonzero(np.diff(values) < 0)  # even a total falls when it is corrected
    rising = len(values) > 3 and 10 * falls < len(values) and values[0] < values[-1] == values.max()
    if rising and not column.says(_words.CURRENT):
        why = f"{'hardly ever' if falls else 'never'} falls, so it may be a cumulative total"
    elif _is_new_or_past(column):
        why = "seems, by its name, to hold new or past cases"
    else:
        return
    table.notes.append(Doubt(f"{column} {why}, but was read as those who are ill at the time"))


def _stated_base(name: str) -> float | None:
    """The number of people that a header gives its rates for.

    >>> [_stated_base(f"ill per {base}") for base in ("100.000", "1M", "10^4", "14 days")]
    [100000.0, 1000000.0, 10000.0, None]
    """
    name = unicodedata.normalize("NFKC", re.sub("10(?=[²³⁴⁵⁶])", "1e", name))
    name = name.replace("10^", "1e").replace("‰", " per mille")
    name = re.sub(
        r"(?<=\d)[,.'’ _](?=000)", "", re.sub(r"/ ?(?=10*[,.'’ ]?(00|[kM]))", " per ", name)
    )
    text = " ".join(_words.words(name))
    multiple = "|".join(_MULTIPLES)
    for found in re.finditer(rf"\bper( 1 e \d| \d+)?((?: (?:{multiple}))*)\b(?: (\w+))?", text):
        digits, multiples, after = found.groups("")
        if (digits or multiples) and _words.time_rank(after) is None:
            factors = [_MULTIPLES[word] for word in multiples.split()]
            return float(np.prod([float(digits.replace(" ", "") or 1), *factors]))
    return None


def _is_population(column: Column) -> bool:
    return column.says(_words.POPULATION) and not column.says(
        _words.INFECTED | _words.FRACTION | _words.PERCENT | {"per"}
    )


def _is_new_or_past(column: Column) -> bool:
    summed = column.says({"cases"}) and column.says(_words.SUMMED)
    return column.says(_words.NOT_PREVALENCE) or (summed and not column.says(_words.INFECTED))


def _population_column(table: Table, population: Any, measured: Column) -> Column | None:
    if isinstance(population, str):
        return _columns.find(table, population, "population")
    found = [c for c in table.columns if _is_population(c) and c is not measured and any(c.values)]
    return found[0] if population is None and len(found) == 1 else None


def _denominator(table: Table, used: list[Column], values: Floats) -> Column | None:
    """The one column that seems to say among how many the infected were counted."""
    able = [
        c
        for c in table.columns
        if c not in used
        and c.says(_words.OUT_OF | _words.POPULATION)
        and not c.says(_words.MEASURE)
        and not ((sizes := rough_numbers(c)) < values).any()
        and ((sizes > 0) & (values >= 0)).any()
        and not (c.says({"total"}) and is_sorted(c))  # a running total may begin at 0
    ]
    return able[0] if len(able) == 1 else None


def _find_columns(table: Table, population: Any) -> list[Column]:
    free = _columns.usable(table, _ROLES)
    times = _roles.named_times(free) or [c for c in free if is_dates(c) or is_clock(c)]
    years = [years_beside(table, column) for column in times]
    times = [column for column in times if column not in years]
    if not times and is_sorted(free[0]) and not free[0].says(_words.INFECTED | _words.COUNT):
        times = free[:1]
    sizes = _columns.find(table, population, "population") if isinstance(population, str) else None
    others = [
        c
        for c in table.columns
        if (c in free or c.says(_words.INFECTED))
        and c not in (*times, sizes)
        and _words.time_rank(c.name) is None
        and not _is_population(c)
    ]
    able = [c for c in others if not _is_new_or_past(c)]
    values = (
        [c for c in able if c.says(_words.INFECTED) or c.name.lower() == "i"]
        or [c for c in able if c.says(_words.COUNT | _words.FRACTION | _words.PERCENT)]
        or list(filter(is_numbers, able))
    )
    if len(times) == len(values) == 1:
        return [*times, *values]
    if len(times) != 1:
        problem = "cannot tell which column is the time"
    elif others and not able:
        problem = (
            "no column seems to hold those who are infected at the time (not new or past cases)"
        )
    else:
        problem = "cannot tell which column holds the infected"
    options = [(t, v) for t in times or free for v in values or others or free if t is not v]
    raise _columns.unclear(table, problem, _ROLES, options or [free[:2]])


def _find_unit(table: Table, column: Column, values: Floats, population: Any) -> str:
    signed = np.array([cell.endswith(("%", "％")) for cell in column.values])
    if column.says(_words.PERCENT):
        return "percent"
    if signed.any():
        bare = ~signed & [bool(re.search("[1-9]", cell)) for cell in column.values]
        table.refuse(
            column, column.by_row(bare), ", while other rows have a % sign: write all alike"
        )
        return "percent"
    if column.says(_words.FRACTION):
        return "fraction"
    if not (values % 1).any() or column.says(_words.COUNT):
        return "count"
    if values.max() <= 1:
        return "fraction"
    if population is not None:
        return "count"
    raise InputError(
        f"{table.name}: {column} goes up to {values.max():g} and is not in whole numbers: "
        "pass unit='percent', or unit='count' with population="
    )


def _one_row_each(table: Table, time: Floats, values: Floats) -> np.ndarray:
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(time[rows], kind="stable")]
    again = np.diff(time[rows]) == 0
    if (clash := np.flatnonzero(again & (np.diff(values[rows]) != 0))).size:
        first, second = rows[clash[0] : clash[0] + 2]
        raise InputError(
            f"{table.name}, {table.where(second)}: the same time as on {table.where(first)}, "
            "with another value: keep one row for each time"
        )
    if again.any():
        table.notes.append(f"merged {count(again.sum(), 'repeated row')}")
    return rows[np.concatenate([[True], ~again])]
