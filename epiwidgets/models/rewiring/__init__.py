"""SIS among people who change partners (Wu, Mao, Wang and Zhou)."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats, Seed
from ..._errors import InputError
from ..base import Camera, Changes, Initial, Model
from ..kernels._common import MOST_EVENTS, Batch
from ..kernels._moving_graph import empty_graph
from ..kernels._rewiring import Rules, run_rewiring
from ..results import Runs, Trajectory
from . import _equations as equations
from . import _phases as phases
from ._equations import Breaking, PairTrajectory, RewiringHistory
from ._phases import Equilibrium, PhaseDiagram

_MOST_LINKS = 1_000_000  # each thread keeps a graph of its own, of up to 56 bytes a link
_MOST_FILMED_LINKS = 10_000_000
_MOST_SETTINGS = 2_000_000
_HIGHEST = {
    "infection": math.inf,
    "recovery": math.inf,
    "break_ss": 1,
    "break_si": 1,
    "break_ii": 1,
}


class Rewiring(Model):
    """SIS in continuous time on a graph whose links move, starting from a random regular one.

    When a link breaks, one of its two nodes, chosen at random, links instead to a random node
    that was not its neighbor. If there is no such node, the link stays.

    `simulate` is exact, and starts each run on a fresh graph. The growth rate, threshold, mean
    field, equilibria and phases are approximations, not bounds: they describe a large population
    that rewires infinitely fast. `pair_approximation` takes `rewiring_rate` into account.

    Parameters
    ----------
    n : int
        The number of nodes.
    degree : int
        k, every node's number of partners at the start.
    infection : float
        β, the rate at which a link from an infected (I) to a susceptible (S) node transmits.
    recovery : float
        δ, the rate at which an infected node recovers.
    break_ss, break_si, break_ii : float
        w, the probability that a link of each type breaks when it is reviewed.
    rewiring_rate : float
        The rate at which each link is reviewed. All rates are per unit of time.

    Examples
    --------
    >>> model = Rewiring(200, 10, infection=0.7, recovery=1, break_ss=0.04, break_si=0.5,
    ...                  break_ii=0.5, rewiring_rate=200)
    >>> model.phase()
    'bistable'
    >>> model.equilibria()
    (<stable at 0>, <unstable at 0.620346>, <stable at 0.770959>)
    >>> model.pair_approximation(50, initial=0.9)
    <Trajectory to t = 50, ending at 0.839>
    """

    n: int
    degree: int
    infection: float
    recovery: float
    break_ss: float
    break_si: float
    break_ii: float
    rewiring_rate: float

    _less_work = "lower n or rewiring_rate, or use pair_approximation()"

    def __init__(
        self,
        n: int,
        degree: int,
        infection: float,
        recovery: float,
        break_ss: float,
        break_si: float,
        break_ii: float,
        rewiring_rate: float,
    ) -> None:
        n = _checks.whole("n", n, 2, 1e12)
        degree = _checks.whole("degree", degree, 1, n - 1)
        if n * degree % 2:
            raise InputError(
                f"n={n} and degree={degree} would leave half a link: make one of them even"
            )
        self._keep(
            n=n,
            nodes=range(n),
            degree=degree,
            infection=_checks.number("infection", infection),
            recovery=_checks.number("recovery", recovery),
            break_ss=_checks.probability("break_ss", break_ss),
            break_si=_checks.probability("break_si", break_si),
            break_ii=_checks.probability("break_ii", break_ii),
            rewiring_rate=_checks.number("rewiring_rate", rewiring_rate),
        )

    @property
    def _breaking(self) -> Breaking:
        return Breaking(self.break_ss, self.break_si, self.break_ii)

    @property
    def _links(self) -> int:
        return self.n * self.degree // 2

    def _reach(self) -> float:
        """The number of partners that a rare case has under fast rewiring."""
        phases.require_fast_limit(*self._breaking)
        return self.degree * self.break_ss / self.break_si if self.break_si else math.inf

    def growth_rate(self) -> float:
        """kβ·w_SS/w_SI − δ, an approximation for fast rewiring. Infinite if `break_si` is 0.

        With `break_ii` at 0 an outbreak may start to grow, but II links then capture the whole
        network, and its final size vanishes as rewiring speeds up: the phase is "extinct".

        Returns
        -------
        float
            Per unit of time.

        Examples
        --------
        >>> round(Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200).growth_rate(), 2)
        -0.44
        """
        return (self.infection * self._reach() if self.infection else 0.0) - self.recovery

    def threshold(self) -> float:
        """δ·w_SI/(k·w_SS). In the bistable phase, a large outbreak persists even below it.

        Returns
        -------
        float
            The `infection` at which the growth rate is 0.

        Examples
        --------
        >>> Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200).threshold()
        1.25
        """
        return self.recovery / reach if (reach := self._reach()) else math.inf

    def link_chain(self, prevalence: float) -> Floats:
        """What one review does to a link, the paper's (2).

        Parameters
        ----------
        prevalence : float
            The fraction infected, held fixed.

        Returns
        -------
        ndarray
            3 × 3: the probabilities from SS, SI and II (rows) to the same (columns).

        Examples
        --------
        >>> Rewiring(100, 4, 1, 1, 0.2, 0.8, 0.4, 10).link_chain(0.5)[1]
        array([0.2, 0.6, 0.2])
        """
        return equations.link_chain(self._breaking, _checks.probability("prevalence", prevalence))

    def link_shares(self, prevalence: ArrayLike) -> Floats:
        """The shares of SS, SI and II links at which the chain settles, the paper's (3).

        Parameters
        ----------
        prevalence : float or array
            The fraction infected, held fixed.

        Returns
        -------
        ndarray
            The three shares; for an array, a row for each prevalence.

        Examples
        --------
        >>> Rewiring(100, 4, 1, 1, 0.2, 0.8, 0.4, 10).link_shares(0.5)
        array([0.5 , 0.25, 0.25])
        """
        return equations.link_shares(self._breaking, _numbers("prevalence", prevalence, 1))

    def mean_field(
        self, duration: float, initial: Initial = 0.01, *, points: int | None = None
    ) -> Trajectory:
        """Solve the fast-rewiring equation, the paper's (6): dx/dt = β(k/2)·SI(x) − δx.

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        initial : float or list
            The fraction infected at first, or a list of nodes.
        points : int, optional
            How many evenly spaced times to record; 201 by default.

        Returns
        -------
        Trajectory
            The fraction infected over time.

        Examples
        --------
        >>> Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200).mean_field(50, initial=0.9)
        <Trajectory to t = 50, ending at 0.771>
        """
        return equations.mean_field(
            self.degree * self.infection,
            self.recovery,
            self._breaking,
            self._first_share(initial),
            self._time_grid(duration, points),
        )

    def pair_approximation(
        self, duration: float, initial: Initial = 0.01, *, points: int | None = None
    ) -> PairTrajectory:
        """Solve for the prevalence and the link shares together, at any `rewiring_rate`.

        These are the paper's (12)–(14), derived afresh so that they tend to `mean_field` as
        rewiring speeds up.

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        initial : float or list
            The fraction infected at first, or a list of nodes.
        points : int, optional
            How many evenly spaced times to record; 201 by default.

        Returns
        -------
        PairTrajectory
            A `Trajectory` that also has `link_shares`.

        Examples
        --------
        >>> model = Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200)
        >>> model.pair_approximation(50, initial=0.9).link_shares.shape
        (201, 3)
        """
        return equations.pair_approximation(
            self.degree,
            self.infection,
            self.recovery,
            self._breaking,
            self.rewiring_rate,
            self._first_share(initial),
            self._time_grid(duration, points),
        )

    def _first_share(self, initial: Initial) -> float:
        if isinstance(initial, numbers.Real) and not isinstance(initial, numbers.Integral):
            return _checks.probability("initial", initial)
        return self._batch(np.zeros(1), 1, initial, 0).seeds / self.n

    def equilibria(self) -> tuple[Equilibrium, ...]:
        """Where the mean field rests.

        Returns
        -------
        tuple of Equilibrium
            From 0 upward. Each has `prevalence` and `stable`.

        Examples
        --------
        >>> Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200).equilibria()[-1]
        <stable at 0.770959>
        """
        return phases.equilibria(self.degree * self.infection, self.recovery, *self._breaking)

    def phase(self) -> str:
        """The fate of outbreaks under fast rewiring.

        Returns
        -------
        str
            "extinct" if all die out, "endemic" if all persist, "bistable" if only large ones do.

        Examples
        --------
        >>> Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200).phase()
        'bistable'
        """
        return str(self.phase_diagram().phase)

    def phase_diagram(self, **values: ArrayLike) -> PhaseDiagram:
        """The phase, final level and tipping point of many settings at once.

        Parameters
        ----------
        **values : array
            For any of `infection`, `recovery` and the break probabilities. They broadcast, so a row
            and a column make a grid.

        Returns
        -------
        PhaseDiagram
            `phase`, `level` and `tipping`, each in the shape of the settings.

        Examples
        --------
        >>> model = Rewiring(200, 10, 0.7, 1, 0.5, 0.5, 0.5, 200)
        >>> diagram = model.phase_diagram(break_ss=[0.02, 0.04, 0.5])
        >>> diagram.phase.tolist(), diagram.level.round(2).tolist()
        (['extinct', 'bistable', 'endemic'], [0.0, 0.77, 0.86])
        """
        for name in values:
            _checks.choice("a parameter of phase_diagram", name, _HIGHEST)
        arrays = {
            name: _numbers(name, values.get(name, getattr(self, name)), highest)
            for name, highest in _HIGHEST.items()
        }
        try:
            size = np.broadcast(*arrays.values()).size
        except ValueError:
            shapes = " and ".join(f"{name} {arrays[name].shape}" for name in values)
            raise InputError(
                f"the shapes of {shapes} do not fit together: for a grid, turn one of them into "
                "a column with values[:, None]"
            ) from None
        _checks.within_limit("the number of settings", size, _MOST_SETTINGS, "use a coarser grid")
        return phases.diagram(self.degree, arrays)

    def bistable_range(self, control: str) -> tuple[float, float] | None:
        """The values of one break probability that make the model bistable.

        These are the paper's regions (9) and (10), extended to any `break_ii`.

        Parameters
        ----------
        control : str
            "break_si" or "break_ss".

        Returns
        -------
        (float, float) or None
            (low, high). An end above 1 is one that no probability can reach. None if there is no
            range, as when kβ is at most 2δ.

        Examples
        --------
        >>> low, high = Rewiring(200, 10, 0.7, 1, 0.5, 0.5, 0.5, 200).bistable_range("break_ss")
        >>> round(low, 4), round(high, 4)
        (0.0377, 0.0714)
        """
        on_si = _checks.choice("control", control, ("break_si", "break_ss")) == "break_si"
        other = self.break_ss if on_si else self.break_si
        ratio = self.degree * self.infection / self.recovery if self.recovery else math.inf
        if not (2 < ratio < math.inf and other and self.break_ii):
            return None
        return (phases.bistable_si if on_si else phases.bistable_ss)(ratio, other, self.break_ii)

    def separation_bound(self) -> float:
        """n/(n + k²), which `alpha` in `contact_process` must lie far below: the paper's (15).

        It is necessary for the fast-rewiring theory to hold, but not sufficient.

        Returns
        -------
        float
            A share of the updates.

        Examples
        --------
        >>> Rewiring(100, 10, 0.7, 1, 0.04, 0.5, 0.5, 200).separation_bound()
        0.5
        """
        return self.n / (self.n + self.degree**2)

    def history(
        self,
        duration: float,
        initial: Initial = 0.01,
        seed: Seed = None,
        *,
        points: int | None = None,
        changes: Changes = None,
    ) -> RewiringHistory:
        """One run, with every node and link at each recorded time.

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        initial : float or list
            The fraction infected at first, or a list of nodes.
        seed : int or numpy Generator, optional
            One seed gives one result.
        points : int, optional
            How many evenly spaced times to record; 201 by default.
        changes : dict, optional
            From a time to the model that holds from then on, as in `simulate`. The links stay
            as they are, unless `degree` changes.

        Returns
        -------
        RewiringHistory
            A `History` that also has `link_types` and `link_shares`. It is the first run that
            `simulate` gives for the same seed.

        Examples
        --------
        >>> Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200).history(1, 0.9, seed=1, points=11)
        <History of 200 nodes at 11 times>
        """
        history = self._film(self._time_grid(duration, points), initial, seed, changes)
        return RewiringHistory(**vars(history))

    def _camera(self, frames: range) -> Camera:
        _checks.within_limit(
            "links × recorded times",
            self._links * frames.stop,
            _MOST_FILMED_LINKS,
            "record fewer points",
        )
        ends = np.zeros((len(frames), 2 * self._links), np.int32)
        return self._simulator(filmed=ends), lambda: ends.reshape(len(frames), self._links, 2)

    def _link_timers(self) -> int:
        return 2 * self._links

    def _same_links(self, other: Self) -> bool:
        """How links break is a habit of the nodes, so a change in it dissolves none."""
        return self.degree == other.degree

    def contact_process(
        self,
        updates: int,
        alpha: float = 0.01,
        runs: int = 1,
        initial: Initial = 0.01,
        seed: Seed = None,
        *,
        points: int | None = None,
        threads: int | None = None,
    ) -> Runs:
        """Simulate by the procedure of the paper's §4.1, in which time counts updates.

        With probability `alpha` an update picks an infected node. If its degree is d, it
        recovers with probability δ/(dβ + δ), and otherwise infects a random neighbor. Any other
        update reviews a random link, so `rewiring_rate` plays no part. Nodes are picked whatever
        their degree, which makes this a different process from that of `simulate`.

        Parameters
        ----------
        updates : int
            How many updates a run lasts.
        alpha : float
            The probability that an update concerns the disease.
        runs : int
            How many independent epidemics.
        initial : float or list
            The fraction infected at first, or a list of nodes.
        seed : int or numpy Generator, optional
            One seed gives one result.
        points : int, optional
            How many evenly spaced times to record; 201 by default.
        threads : int, optional
            How many to use. The result does not depend on it.

        Returns
        -------
        Runs
            Their `time` counts updates.

        Examples
        --------
        >>> model = Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200)
        >>> model.contact_process(1000, runs=3, initial=0.9, seed=1).prevalence.shape
        (3, 201)
        """
        time = self._time_grid(_checks.whole("updates", updates, 0, MOST_EVENTS), points)
        simulator = self._simulator(alpha=_checks.probability("alpha", alpha))
        if threads is not None:
            threads = _checks.whole("threads", threads)
        return self._fill(
            simulator, self._batch(np.unique(time.round()), runs, initial, seed), threads
        )

    def _simulator(
        self, alpha: float | None = None, filmed: np.ndarray | None = None
    ) -> Callable[[Batch], None]:
        _checks.within_limit("the number of links", self._links, _MOST_LINKS, "lower n or degree")
        breaking, pace = np.array(self._breaking), 1.0
        if (epidemic := alpha) is None:
            # Reviews that would leave a link of any type in place need not be drawn.
            most = max(self._breaking)
            attempts = self.n * self.recovery + self._links * self.infection
            pace = attempts + self._links * self.rewiring_rate * most
            breaking, epidemic = breaking / (most or 1), attempts / (pace or 1)
        rules = Rules(
            self.degree, alpha is not None, pace, epidemic, self.infection, self.recovery, breaking
        )
        film = np.zeros((0, 0), np.int32) if filmed is None else filmed

        def fill(batch: Batch) -> None:
            run_rewiring(batch, rules, empty_graph(self.n, self.degree, rules.contact), film)

        return fill


def _numbers(name: str, values: Any, highest: float) -> Floats:
    """A number, or an array of any shape, from 0 to `highest`."""
    if ndim := values.ndim if isinstance(values, np.ndarray) else np.array(values, object).ndim:
        return _checks.array(name, values, 0, highest, ndim=ndim)
    return np.array(_checks.number(name, values, 0, highest))
