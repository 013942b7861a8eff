"""Changes of model in mid-run. Each model rules for an era, and hands its runs on to the next."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from .._checks import Floats
from .kernels._common import Batch

Simulator = Callable[[Batch], object]
_M = TypeVar("_M")

_CARRIED_BYTES = 4_000_000  # by one thread at a time, unless a single run needs more


class Era(NamedTuple, Generic[_M]):
    model: _M
    start: float
    until: float
    frames: range  # the recorded times at which this model holds, by their index
    keeps_links: bool  # whether the links go on from the era before


def divide(
    time: Floats, models: Sequence[tuple[float, _M]], same_links: Callable[[_M, _M], bool]
) -> list[Era[_M]]:
    """An era for each (start, model), in order. None of them starts after the last time."""
    starts = [start for start, _ in models]
    frames = [*np.searchsorted(time, starts).tolist(), len(time)]
    return [
        Era(
            model,
            start,
            [*starts, float(time[-1])][index + 1],
            range(frames[index], frames[index + 1]),
            index > 0 and same_links(models[index - 1][1], model),
        )
        for index, (start, model) in enumerate(models)
    ]


def in_turn(eras: Sequence[Era[_M]], simulators: Sequence[Simulator], timers: int) -> Simulator:
    """One simulator that takes each run through all the eras. Links carry `timers` numbers.

    An era's random numbers depend only on the seed and its own number. So what comes later,
    whether a change or the end, cannot alter what came before.
    """
    if len(eras) == 1:
        return simulators[0]

    def fill(batch: Batch) -> None:
        later = np.random.SeedSequence(int(batch.key)).generate_state(len(eras) - 1, np.uint64)
        at_once = max(_CARRIED_BYTES // (batch.n + 8 * timers), 1)
        for first in range(batch.first, batch.last, at_once) or [batch.first]:
            runs = min(at_once, batch.last - first)
            part = batch._replace(
                first=first,
                last=first + runs,
                carried=np.empty((runs, batch.n), np.int8),
                carried_links=np.empty((runs, timers)),
            )
            for era, simulator, key in zip(eras, simulators, [batch.key, *later], strict=True):
                if batch.stop[0] or batch.refused[0]:  # the runs were left unfinished
                    return
                part = part._replace(
                    key=key,
                    link_key=part.link_key if era.keeps_links else key,
                    start=era.start,
                    until=era.until,
                    begin=era.frames.start,
                    end=era.frames.stop,
                    resumed=era is not eras[0],
                    final=era is eras[-1],
                )
                simulator(part)

    return fill
