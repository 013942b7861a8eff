"""Three rules for choosing whom to immunize (Liu, Perra, Karsai and Vespignani)."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import TypeVar

import numpy as np

from .. import _checks
from .._checks import Seed, brief
from .._errors import InputError
from ..models import _for_planning
from ..models._for_planning import GraphModel, Immunizable
from ..models._running import current_stop
from ..models.activity_driven import ActivityDriven
from ..models.replay import Replay

_M = TypeVar("_M", bound=Immunizable)

_STRATEGIES = ("random", "targeted", "egocentric")
_NOBODY = -1  # named by a probe that met no one


def immunize(
    model: _M, strategy: str, fraction: float, window: int | None = None, seed: Seed = None
) -> _M:
    """A copy of a model in which more nodes are immune.

    Each strategy starts from `fraction` of all nodes, rounded:

    - "random" immunizes that many at random.
    - "targeted" immunizes that many of the most active or, on a graph, of those with the highest
      expected degree: each link counts with its weight and the share of time that it is present.
      Ties go by node order.
    - "egocentric" takes that many at random as probes. Each names one of the nodes that it met
      in `window` steps or, on a graph, one of its neighbors, all being equally likely, and those
      are immunized. A probe may meet nobody, and two may name the same node, so fewer than
      `fraction` end up immune.

    The choice takes no account of present immunity, which stays. With one `seed`, a larger
    `fraction` immunizes the same nodes and more.

    Parameters
    ----------
    model : Static, Switching, EdgeMarkov, LinkCutting, ActivityDriven or Replay
        With any disease.
    strategy : {"random", "targeted", "egocentric"}
        How to choose.
    fraction : float
        The share of all nodes that are chosen, or that are probes, from 0 to 1.
    window : int, optional
        For "egocentric" in an `ActivityDriven` or a `Replay`: the number of steps for which the
        probes are watched (in a `Replay`, the first ones). Otherwise it is ignored.
    seed : int or numpy.random.Generator, optional
        Fixes the draw.

    Returns
    -------
    Model
        The same but for its `immune` mask.

    Examples
    --------
    >>> import epiwidgets as ew
    >>> model = ew.ActivityDriven([0.1, 0.9, 0.2, 0.5], m=1, infection=0.5, recovery=0.1)
    >>> immunize(model, "targeted", fraction=0.5).immune
    array([False,  True, False,  True])
    >>> immunize(ew.Static.karate(0.3, 1), "targeted", fraction=0.1).immune.nonzero()[0]
    array([ 0, 32, 33])
    """
    queue = _queue(model, strategy, window, seed)
    fraction = _checks.probability("fraction", fraction)
    return _protect(model, queue[: round(fraction * len(queue))])


def critical_fraction(
    model: Immunizable, strategy: str, window: int | None = None, seed: Seed = None
) -> float:
    """The least fraction of nodes that a strategy must make immune for a negative growth rate.

    The rules are those of `immunize`, so "random" and "egocentric" give one draw, which varies
    with `seed`. `ImmunizationTheory` has formulas for an activity-driven population.

    Parameters
    ----------
    model : Static, Switching, EdgeMarkov, LinkCutting, ActivityDriven or Replay
        With any disease that its `growth_rate()` covers.
    strategy : {"random", "targeted", "egocentric"}
        How to choose.
    window : int, optional
        For "egocentric" in an `ActivityDriven` or a `Replay`: the number of steps for which the
        probes are watched (in a `Replay`, the first ones). Otherwise it is ignored.
    seed : int or numpy.random.Generator, optional
        Fixes the draw.

    Returns
    -------
    float
        A share of all nodes: 0 if the epidemic already dies out, and nan if no fraction is
        enough. Nodes that were immune before are not counted, nor are probes.

    Examples
    --------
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
    newly = _immune(_protect(model, queue[:count])) & ~_immune(model)
    return float(newly.mean())


def probes_needed(
    model: Immunizable, fraction: float, window: int | None = None, seed: Seed = None
) -> float:
    """The least fraction of probes with which the egocentric rule names `fraction` of the nodes.

    The answer is for one draw: give `immunize` the same `window` and the same whole number as
    `seed`, and it chooses exactly that many nodes, which makes a fair comparison with the other
    strategies.

    Parameters
    ----------
    model : Static, Switching, EdgeMarkov, LinkCutting, ActivityDriven or Replay
        Its present immunity is ignored.
    fraction : float
        The share of all nodes that are to be named, from 0 to 1.
    window : int, optional
        For "egocentric" in an `ActivityDriven` or a `Replay`: the number of steps for which the
        probes are watched (in a `Replay`, the first ones). Otherwise it is ignored.
    seed : int or numpy.random.Generator, optional
        Fixes the draw.

    Returns
    -------
    float
        A share of all nodes; nan if even all nodes as probes name fewer.

    Examples
    --------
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


def _queue(model: Immunizable, strategy: str, window: int | None, seed: Seed) -> np.ndarray:
    """One entry for each node or probe, in the order in which the strategy takes them."""
    if not isinstance(model, Immunizable):
        raise InputError(
            "model must be a Static, Switching, EdgeMarkov, LinkCutting, ActivityDriven or Replay, "
            f"not {brief(model)}: only in those can nodes be immune"
        )
    rng, n = _checks.generator(seed), len(model.nodes)
    if _checks.choice("strategy", strategy, _STRATEGIES) == "targeted":
        if isinstance(model, GraphModel):
            # Single precision, so that the order of a sum does not break a tie.
            degree = _for_planning.expected_degree(model)
            return np.argsort(-(degree / (degree.max() or 1)).astype(np.float32), kind="stable")
        assert isinstance(model, ActivityDriven | Replay)
        return np.argsort(-model.activity, kind="stable")
    order = rng.permutation(n)
    if strategy == "random":
        return order
    steps = 0 if isinstance(model, GraphModel) else _check_window(window)
    return _nominees(_for_planning.contacts_within(model, steps, rng), n, rng)[order]


def _nominees(pairs: np.ndarray, n: int, rng: np.random.Generator) -> np.ndarray:
    """For each node, one of its distinct contacts at random."""
    one, other = pairs.astype(np.int64).T
    probes, met = np.divmod(np.unique(np.append(one * n + other, other * n + one)), n)
    counts = np.bincount(probes, minlength=n)
    asked = np.flatnonzero(counts)
    nominees = np.full(n, _NOBODY)
    nominees[asked] = met[(counts.cumsum() - counts)[asked] + rng.integers(counts[asked])]
    return nominees


def _immune(model: Immunizable) -> np.ndarray:
    return ~_for_planning.unprotected(model)


def _protect(model: _M, chosen: np.ndarray) -> _M:
    immune = _immune(model)
    immune[chosen[chosen != _NOBODY]] = True
    return _for_planning.changed(model, immune=immune)
