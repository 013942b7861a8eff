"""Clocks, checks and rows of results."""

import statistics
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

_TURN = 0.25  # seconds


class Row(NamedTuple):
    work: str
    measured: str
    target: str = "none"
    met: bool = True


def timed(
    work: Callable[[], T], repeats: int = 5, clock: Callable[[], float] = time.process_time
) -> tuple[float, T]:
    """The median seconds of some calls, and the last result. Warm the work up first."""
    seconds = []
    for _ in range(repeats):
        start = clock()
        result = work()
        seconds.append(clock() - start)
    return statistics.median(seconds), result


def side_by_side(
    works: Sequence[Callable[[], Any]],
    rounds: int = 5,
    clock: Callable[[], float] = time.process_time,
) -> list[tuple[float, Any]]:
    """As `timed`, for works that will be compared.

    They take turns, since a shared machine changes pace from one second to the next. A quick
    work is repeated to fill its turn, which also warms the caches that the others emptied.
    """
    repeats = [max(round(_TURN / timed(work, 1, clock)[0]), 1) for work in works]
    turns = [
        [timed(work, count, clock) for work, count in zip(works, repeats, strict=True)]
        for _ in range(rounds)
    ]
    return [
        (statistics.median(seconds for seconds, _ in own), own[-1][1])
        for own in zip(*turns, strict=True)
    ]


def shown(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def faster(work: str, ours: float, theirs: float, target: float) -> Row:
    measured = f"{float(f'{theirs / ours:.3g}'):,g}× ({shown(ours)} against {shown(theirs)})"
    return Row(work, measured, f"{target:g}×", theirs / ours >= target)


def within(work: str, seconds: float, target: float) -> Row:
    return Row(work, shown(seconds), shown(target), seconds <= target)


def check(what: str, value: float, expected: float, slack: float) -> None:
    """A fast wrong answer is worth nothing, so it ends the run."""
    if not abs(value - expected) <= slack:
        raise SystemExit(f"{what} is {value:.6g}, not {expected:.6g} ± {slack:.2g}")
