"""Simulate a model over a grid of its parameters."""

from __future__ import annotations

import itertools
import math
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import closing
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import Seed, brief
from .._errors import InputError
from ._running import Stop, current_stop, progress, supervised
from .base import Initial, Model

_MOST_POINTS = 100_000

_Task = tuple[dict[str, Any], dict[str, Any]]  # the arguments of `replace`, and of `simulate`
_Row = dict[str, float]


def sweep(
    model: Model,
    grid: Mapping[str, Iterable[Any]],
    duration: float,
    runs: int = 1,
    initial: Initial = 0.01,
    seed: Seed = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Simulate every combination of the values in `grid`, and return a row for each.

    Parameters
    ----------
    model : Model
        It gives the parameters that do not vary.
    grid : dict
        From a parameter of the model to a list of its values. For bulky values, such as masks or
        graphs, give a dict from a label to each value, and the table will show the labels.
    duration : float
        Of each run. In a step model, a number of steps.
    runs : int, default 1
        How many for each combination.
    initial : float or list, default 0.01
        Who is infectious at first: a list of nodes, or a fraction of all nodes.
    seed : int or numpy.random.Generator, optional
        One seed gives one table, wherever it is computed.
    executor : concurrent.futures.Executor, optional
        Such as a process pool, or a Dask client's `get_executor()`.

    Returns
    -------
    pandas.DataFrame
        The last parameter varies fastest. Each run is reduced to its mean prevalence over the
        last quarter of the time, and after the parameters come the columns

        - `endemic_level`: the mean of that over the runs, as in `Runs.endemic_level()`;
        - `low`, `median`, `high`: its 2.5%, 50% and 97.5% quantiles;
        - `survival`: the share of runs in which someone is still infected at the end;
        - `recovered`: if any setting has immunity after illness, the mean fraction with it then;
        - `cases`: the mean number of infections in a run, first cases not counted.

    Examples
    --------
    >>> import epiwidgets as ew
    >>> model = ew.ActivityDriven([0.1] * 500, m=2, infection=0.5, recovery=0.1)
    >>> table = sweep(model, {"infection": [0.1, 0.8]}, duration=300, runs=5, seed=1)
    >>> table[["infection", "survival"]]
       infection  survival
    0        0.1       0.0
    1        0.8       1.0
    """
    if not isinstance(model, Model):
        raise InputError(f"model must be one of the package's models, not {brief(model)}")
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor must be a concurrent.futures.Executor, not {brief(executor)}: "
            "for a Dask client, pass client.get_executor()"
        )
    labels, settings = _expand(grid)
    if isinstance(initial, Iterator):  # every point needs it afresh
        initial = list(initial)
    common = {"duration": duration, "runs": _checks.whole("runs", runs), "initial": initial}
    seeds = _checks.generator(seed).integers(2**63, size=len(settings)).tolist()
    tasks = [
        (changes, common | {"seed": key}) for changes, key in zip(settings, seeds, strict=True)
    ]
    rows = []
    with progress("Sweeping", len(tasks)) as bar:
        for changes in settings:  # a bad value should not surface only after an hour
            current_stop().check()
            model.replace(**changes)
        work = _here(model, tasks) if executor is None else _elsewhere(model, tasks, executor)
        with closing(work):
            for label, row in zip(labels, work, strict=True):
                rows.append(label | row)
                bar.update()
    table = pd.DataFrame(rows).fillna({"recovered": 0.0})
    table["cases"] = table.pop("cases")  # last, whichever setting came first
    return table


def _expand(grid: Any) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """For each point of the grid, what the table shows and what the model gets."""
    if not isinstance(grid, Mapping) or not grid or not all(isinstance(key, str) for key in grid):
        raise InputError(
            f"grid must map parameters to their values, as in {{'infection': [0.1, 0.2]}}, "
            f"not be {brief(grid)}"
        )
    labels, values = zip(*(_axis(name, listed) for name, listed in grid.items()), strict=True)
    _checks.within_limit(
        "the number of grid points", math.prod(map(len, values)), _MOST_POINTS, "use fewer values"
    )

    def points(axes: Sequence[list[Any]]) -> list[dict[str, Any]]:
        return [dict(zip(grid, point, strict=True)) for point in itertools.product(*axes)]

    return points(labels), points(values)


def _axis(name: str, listed: Any) -> tuple[list[Any], list[Any]]:
    usable = np.iterable(listed) and not isinstance(listed, str)
    labels = list(itertools.islice(listed, _MOST_POINTS + 1)) if usable else []
    if not labels:
        raise InputError(f"grid[{name!r}] must be a non-empty list of values, not {brief(listed)}")
    return labels, list(listed.values()) if isinstance(listed, Mapping) else labels


def _here(model: Model, tasks: list[_Task]) -> Generator[_Row, None, None]:
    for changes, options in tasks:
        yield _measure(model, changes, options, current_stop())


def _elsewhere(model: Model, tasks: list[_Task], executor: Executor) -> Generator[_Row, None, None]:
    halt = Stop()  # reaches work under way on threads; other processes finish their point
    futures: list[Future[_Row]] = []
    try:
        for changes, options in tasks:
            current_stop().check()
            # The executor's workers already fill the cores.
            futures.append(
                executor.submit(_measure, model, changes, options | {"threads": 1}, halt)
            )
        for future in futures:
            current_stop().check()
            while not future.done():
                wait([future], timeout=0.1)
                current_stop().check()
            yield future.result()
    finally:
        for future in futures:
            future.cancel()
        halt.set()


def _measure(model: Model, changes: dict[str, Any], options: dict[str, Any], stop: Stop) -> _Row:
    with supervised(stop):
        runs = model.replace(**changes).simulate(**options)
    late = runs.prevalence[:, 3 * len(runs.time) // 4 :].mean(axis=1)
    low, median, high = np.quantile(late, [0.025, 0.5, 0.975]).tolist()
    row = {"endemic_level": runs.endemic_level(), "low": low, "median": median, "high": high}
    latent = 0 if runs.exposed is None else runs.exposed[:, -1]
    row["survival"] = float((runs.prevalence[:, -1] + latent > 0).mean())
    if runs.recovered is not None:
        row["recovered"] = float(runs.recovered[:, -1].mean())
    return row | {"cases": float(runs.cases.mean())}
