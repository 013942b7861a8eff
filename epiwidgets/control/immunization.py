"""Three rules for choosing whom to immunize (Liu, Perra, Karsai and Vespignani)."""

import math
from bisect import bisect_left
from typing import TypeVar

import numpy as np

from .. import _checks
from .._checks import Seed, brief
from .._errors import InputError
from ..models._in_steps.ratio import RatioModel
from ..models._running import current_stop

_M = TypeVar("_M", bound=RatioModel)

_STRATEGIES = ("random", "targeted", "egocentric")
_NOBODY = -1  # named by a probe that met no one


def immunize(
    model: _M, strategy: str, fraction: float, window: int | None = None, seed: Seed = None
) -> _M:
    """A copy of an `ActivityDriven` or `Replay` model in which more nodes are immune.

    Each strategy starts from `fraction` of all nodes, rounded:

    - "random" immunizes that many at random.
    - "targeted" immunizes that many of the most active; ties go by node order.
    - "egocentric" takes that many at random as probes, and watches them for `window` steps (in
      a `Replay`, the first ones). Each probe names one of the nodes it met, all being equally
      likely, and those are immunized. A probe may meet nobody, and two may name the same node,
      so fewer than `fraction` end up immune. The other strategies ignore `window`.

    The choice takes no account of present immunity, which stays. With one `seed`, a larger
    `fraction` immunizes the same nodes and more.

    >>> import epiwidgets as ew
    >>> model = ew.ActivityDriven([0.1, 0.9, 0.2, 0.5], m=1, infection=0.5, recovery=0.1)
    >>> immunize(model, "targeted", fraction=0.5).immune
    array([False,  True, False,  True])
    """
    fraction = _checks.probability("fraction", fraction)
    queue = _queue(model, strategy, window, seed)
    return _protect(model, queue[: round(fraction * len(queue))])


def critical_fraction(
    model: RatioModel, strategy: str, window: int | None = None, seed: Seed = None
) -> float:
    """The least fraction of nodes that a strategy must make immune for a negative growth rate.

    It is 0 if the epidemic already dies out, and nan if no fraction is enough. Nodes that were
    immune before are not counted, nor are probes. The rules are those of `immunize`, so "random"
    and "egocentric" give one draw, which varies with `seed`; `ImmunizationTheory` has formulas.

    >>> import epiwidgets as ew
    >>> activity = ew.PowerLaw(2.2, 0.001).typical(10_000)
    >>> model = ew.ActivityDriven(activity, m=3, infection=0.3, recovery=0.01)
    >>> critical_fraction(model, "targeted")
    0.0039
    """
    queue = _queue(model, strategy, window, seed)

    def is_enough(count: int) -> bool:
        current_stop().check()
        return _protect(model, queue[:count]).growth_rate() < 0

    count = bisect_left(range(len(queue) + 1), True, key=is_enough)
    if count > len(queue):
        return math.nan
    newly = model._unprotected() & ~_protect(model, queue[:count])._unprotected()
    return float(newly.mean())


def probes_needed(model: RatioModel, fraction: float, window: int, seed: Seed = None) -> float:
    """The least fraction of probes with which the egocentric rule names `fraction` of the nodes.

    It is nan if even all nodes as probes name fewer. The answer is for one draw: give `immunize`
    the same `window` and the same whole number as `seed`, and it chooses exactly that many nodes,
    which makes a fair comparison with the other strategies. Present immunity is ignored.

    >>> import epiwidgets as ew
    >>> activity = ew.PowerLaw(2.2, 0.001).typical(5_000)
    >>> model = ew.ActivityDriven(activity, m=3, infection=0.3, recovery=0.01)
    >>> probes = probes_needed(model, fraction=0.01, window=10, seed=1)
    >>> int(immunize(model, "egocentric", probes, window=10, seed=1).immune.sum())
    50
    """
    fraction = _checks.probability("fraction", fraction)
    queue = _queue(model, "egocentric", window, seed)
    named, first = np.unique(queue, return_index=True)
    needed = np.append(0, np.sort(first[named != _NOBODY]) + 1)  # by the number of nodes named
    doses = round(fraction * len(queue))
    return float(needed[doses] / len(queue)) if doses < len(needed) else math.nan


def _check_window(window: int | None) -> int:
    if window is None:
        raise InputError(
            "window=None will not do for the egocentric strategy: say for how many steps the "
            "probes are watched, as in window=10"
        )
    return _checks.whole("window", window, 0, 1e7)


def _queue(model: RatioModel, strategy: str, window: int | None, seed: Seed) -> np.ndarray:
    """One entry for each node or probe, in the order in which the strategy takes them."""
    if not isinstance(model, RatioModel):
        raise InputError(f"model must be an ActivityDriven or a Replay, not {brief(model)}")
    rng, n = _checks.generator(seed), len(model.nodes)
    if _checks.choice("strategy", strategy, _STRATEGIES) == "targeted":
        return np.argsort(-model.activity, kind="stable")
    order = rng.permutation(n)
    if strategy == "random":
        return order
    return _nominees(model._contacts_within(_check_window(window), rng), n, rng)[order]


def _nominees(pairs: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
    """For each node, one of its distinct contacts at random."""
    one, other = pairs.astype(np.int64).T
    probes, met = np.divmod(np.unique(np.append(one * n + other, other * n + one)), n)
    counts = np.bincount(probes, minlength=n)
    asked = np.flatnonzero(counts)
    nominees = np.full(n, _NOBODY)
    nominees[asked] = met[(counts.cumsum() - counts)[asked] + rng.integers(counts[asked])]
    return nominees


def _protect(model: _M, chosen: np.ndarray) -> _M:
    immune = ~model._unprotected()
    immune[chosen[chosen != _NOBODY]] = True
    return model._with(immune=immune)
