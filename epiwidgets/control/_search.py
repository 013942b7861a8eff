"""Chooses the methods for one allocation, and judges all that they offer by its proven gap."""

import math
from collections.abc import Iterator
from contextlib import suppress
from decimal import ROUND_CEILING, Context
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _checks
from .._checks import Floats
from .._errors import InputError, SolverError
from ..models import _for_planning
from ..models._for_planning import GraphModel
from ..models._running import progress
from ..models.distancing import Distancing, Form
from ..models.replay import Replay
from ._descent import Descent
from ._efforts import Efforts, Tangent
from ._landscapes import landscape
from ._landscapes.base import ROUNDING, Clock, Landscape, OutOfTime
from ._landscapes.distancing import DistancingLandscape
from ._landscapes.graph import GraphLandscape
from ._market import Market, Spending, scaled, share_out, total, within

if TYPE_CHECKING:
    from ._programs import Program

_SMALL = 500  # rows, up to which cvxpy goes first: the papers' problems
# A well-mixed graph fills cvxpy's factorization, whose memory grows as the rows squared.
_MOST_ENTRIES = 100_000
_MOST_ROWS = 5_000
_MOST_DISTANCING_NODES = 30_000
_TRIAL = 10_000  # matrix products that the gradient method gets, where cvxpy can take over
_MOST_STIFFNESS = 2e6
_GAP = 5e-5  # of the scale of growth rates
_LEAST_GAP = 1e-8  # of their size
_ROUNDING = 1e-11  # of an eigenvalue, as a share of the rates
_FAR_OFF = 0.002  # the share of the spending for which a program is worth solving again
_MOST_AIMS = 4
_FINE = 1e-6  # the share of the spending that is not worth haggling over

Offer = tuple[Spending, Tangent]


class Search:
    """One allocation. Each way to ask gives the spending, and a proven floor for its cost."""

    def __init__(self, market: Market, form: Form, time_limit: float) -> None:
        self.market, self.form, self.time_limit = market, form, time_limit
        self.clock = Clock(time_limit)
        useful = _useful(market)
        self.full = {name: cap * useful[name] for name, cap in market.caps.items()}
        self.nothing = scaled(self.full, 0)
        self.rounding = _ROUNDING * max(rate.max() for rate in market.rates.values())
        if isinstance(market.model, GraphModel):
            self.fastest = float(np.abs(market.linear.fixed.diagonal()).max(initial=0))
            self.rounding += ROUNDING * self.fastest
        self.budget: float | None = None
        self.aim: float | None = None  # for the growth rate that is minimized
        self.setbacks: list[str] = []

    def best_within(self, budget: float) -> tuple[Spending, float]:
        self.budget = budget
        self._reach({name: np.minimum(cap, budget) for name, cap in self.full.items()})
        if self.high <= self.low + self.rounding:
            return self.nothing, self._least_of_all()
        if total(self.caps) <= budget:
            return self.caps, self._least_of_all()
        spending, floor = self._certified()
        return spending, self._true_floor(spending, floor)

    def cheapest_for(self, target: float) -> tuple[Spending, float]:
        if self._growth(self.nothing) <= target:
            return self.nothing, math.inf
        if (least := self._growth(self.full)) > target:
            reachable = Context(6, ROUND_CEILING).create_decimal_from_float(least)
            raise InputError(
                f"target={target:.12g} is out of reach: full protection costs {total(self.full):g} "
                f"and brings the growth rate down to {float(reachable):g}. Ask for that or more, "
                "or give a lever a better `best`"
            )
        self._reach(self.full)
        if self.high <= self.low + self.rounding:
            return self._just_meeting(target, self.full), self._least_of_all()
        self.aim = max(target, self.low)
        if self.form == "paper" or not isinstance(self.market.model, Distancing):
            spending, floor = self._certified(target)
            return spending, self._true_floor(spending, floor)
        # The target is for a lower bound than the one that is minimized, so the aim must be higher.
        for _ in range(_MOST_AIMS):
            best, floor = self._certified()
            spending = self._just_meeting(target, best)
            if total(spending) > (1 - _FAR_OFF) * total(best):
                break
            self.aim = self._bound(spending)
        return spending, self._true_floor(spending, floor)

    # Judging

    def _certified(self, target: float | None = None) -> tuple[Spending, float]:
        """The first offer that is proven good enough, by its own tangent or an earlier one.

        With a `target`, it must still be so once it is made to meet that exactly.
        """
        self._check_stiffness()
        tangents: list[Tangent] = []
        closest = (math.inf, math.nan)
        with progress("Optimizing", 1) as self.bar:
            for spending, tangent in self._offers():
                tangents = [*tangents[-1:], tangent]
                growth, floor = self._judge(spending, tangents)
                if target is not None and growth - floor <= self._tolerance(growth):
                    spending = self._just_meeting(target, spending)
                    growth, floor = self._judge(spending, tangents)
                # A plan that is the best for its cost may still cost more than the aim needs.
                gap = max(growth - floor, 0 if self.aim is None else abs(self.aim - growth))
                if gap <= self._tolerance(growth):
                    return spending, floor
                closest = min(closest, (gap, growth))
        raise self._failure(*closest)

    def _judge(self, spending: Spending, tangents: list[Tangent]) -> tuple[float, float]:
        """The growth rate, and the floor for its cost. The best tangent is moved to the end."""
        floors = [tangent.least(total(spending)) for tangent in tangents]
        tangents.append(tangents.pop(int(np.argmax(floors))))
        return self._bound(spending), max(self.low, *floors) - self.rounding

    def _true_floor(self, spending: Spending, floor: float) -> float:
        """The floor of `growth_rate()`, which for `Distancing` is not what was minimized."""
        if not isinstance(model := self.market.model, Distancing):
            return floor
        corrected = DistancingLandscape(model, self.efforts, "corrected")
        corrected.survey(self.efforts.of(spending))
        floor = max(corrected.tangent().least(total(spending)), self._least_of_all())
        return floor - self.rounding

    def _least_of_all(self) -> float:
        if isinstance(self.market.model, Distancing):
            return self.market.bought(self.caps).growth_rate()
        return self.low

    def _size(self, growth: float) -> float:
        """How large the rates are that meet in a growth rate."""
        return abs(growth) + self._recovery

    def _scale(self, growth: float) -> float:
        """What the plan gains, or `_size` if that is less."""
        size = self._size(growth)
        return min(max(self.high - growth, _LEAST_GAP / _GAP * size), size)

    def _tolerance(self, growth: float) -> float:
        return _GAP * self._scale(growth) + 4 * self.rounding

    @cached_property
    def _recovery(self) -> float:
        usual = float(np.median(self.market.model.recovery))
        return usual or max(lever.best for lever in self.market.levers.values())

    def _failure(self, gap: float, growth: float) -> SolverError:
        reached = (
            f"The closest had a growth rate of {growth:.6g} and a gap of {gap:.2g}, "
            f"where {self._tolerance(growth):.2g} is needed"
        )
        if self.clock.left() <= 0:
            return SolverError(
                f"no plan was proven best within time_limit={self.time_limit:g} seconds. "
                f"{reached}: allow more time, use a smaller model, or settle for rule_of_thumb"
            )
        return SolverError(
            f"no plan was proven best ({'; '.join(self.setbacks)}). {reached}: try levers with a "
            "shape nearer 1, or rates that differ less in size, or settle for rule_of_thumb"
        )

    # Choosing

    def _offers(self) -> Iterator[Offer]:
        """cvxpy first on small problems, and the gradient method on others; then the other one."""
        rows = self._rows_of_program()
        if rows is None or rows > _SMALL:
            yield from self._by_gradient(math.inf if rows is None else _TRIAL)
        if rows is None or (rows > _SMALL and self.clock.left() <= 0):
            return
        from ._solving import STALLED, WAYS  # loads cvxpy, which takes a second

        (program, problem), untried = self._program(), rows <= _SMALL
        for way in range(len(WAYS)):
            yield from self._by_program(program, problem, way)
            # A stall is most quickly mended by Clarabel's next way, and a poor plan is not.
            if untried and (self.setbacks[-1:] != [STALLED] or way >= len(WAYS) - 2):
                untried = False
                yield from self._by_gradient(10 * _TRIAL)  # small products are cheap

    def _rows_of_program(self) -> int | None:
        """None if cvxpy cannot take the problem."""
        model = self.market.model
        if isinstance(model, Replay):
            return None
        if isinstance(model, Distancing):
            return len(model.nodes) if len(model.nodes) <= _MOST_DISTANCING_NODES else None
        linear = self.market.linear
        rows = len(linear.owner)
        entries = linear.contact.nnz + linear.fixed.nnz + rows
        return rows if rows <= _MOST_ROWS and entries <= _MOST_ENTRIES else None

    def _by_gradient(self, products: float) -> Iterator[Offer]:
        efforts = self.efforts
        if self.aim is not None:
            start = efforts.most * min((self.high - self.aim) / (self.high - self.low), 0.5)
        else:
            assert self.budget is not None
            start = efforts.of(share_out(self.budget, self.caps, self.caps))
        descent = Descent(self._landscape(), efforts, self._scale, self._tolerance)
        tangent, first_doubt = Tangent(efforts, start, self.low, 0 * start), None
        self.clock.products = products
        with suppress(OutOfTime):
            for effort, tangent, doubt in descent.rounds(start, self.aim):
                first_doubt = first_doubt or max(doubt, 2)
                self.bar.update(max(1 - math.log(max(doubt, 1), first_doubt) - self.bar.n, 0))
                if doubt <= 0.5:  # or judging it would be a waste of time
                    yield self._spending(effort), tangent
        self.setbacks.append("the gradient method fell short")
        yield self._spending(descent.effort), tangent

    def _spending(self, effort: Floats) -> Spending:
        spending = self.efforts.spending(effort)
        return spending if self.budget is None else within(self.budget, spending)

    def _by_program(self, program: "Program", problem: Any, way: int) -> Iterator[Offer]:
        from ._solving import WAYS, solve

        if (seconds := self.clock.left()) <= 0:
            return
        if setback := solve(problem, way, seconds):
            self.setbacks.append(setback)
            return
        spending = program.purchases.solution()
        if self.budget is not None:
            spending = share_out(self.budget, spending, self.caps)
        surface, effort = self._landscape(), self.efforts.of(spending)
        if isinstance(surface, GraphLandscape) and program.vectors:
            surface.adopt(effort, *program.vectors())
            yield spending, surface.tangent()
            growth = self._bound(spending)
            surface.refine(growth + 0.01 * self._size(growth))
        else:
            surface.survey(effort, 0, 0)
        yield spending, surface.tangent()
        self.setbacks.append(f"{WAYS[way][0]} fell short")

    def _program(self) -> tuple["Program", Any]:
        from ._programs import build

        program = build(self.market, self.caps, self.form, self.high, self.low)
        if self.budget is not None:
            return program, program.for_budget(self.budget)
        assert self.aim is not None
        # A solver needs a little room beyond the very best that can be bought.
        least = program.level_of(self.low) + program.room
        return program, program.for_level(max(program.level_of(self.aim), least))

    def _landscape(self) -> Landscape:
        return landscape(self.efforts, self.form, self.high, self.clock)

    # Measuring

    def _reach(self, caps: Spending) -> None:
        self.caps, self.high, self.low = caps, self._bound(self.nothing), self._bound(caps)

    @cached_property
    def efforts(self) -> Efforts:
        return Efforts(self.market, self.full)

    def _just_meeting(self, target: float, spending: Spending) -> Spending:
        """The spending, scaled up or down until it meets the target with next to nothing over."""

        def nudged(step: float) -> Spending:
            """From nothing at −1 to full protection at 1. Small steps bring in no new buyer."""
            newcomers = max(2 * step - 1, 0)
            return {
                name: np.minimum(money * (1 + step) + newcomers * self.full[name], self.full[name])
                for name, money in spending.items()
            }

        met = self._growth(spending) <= target
        near, far = 0.0, -_FINE if met else _FINE
        while abs(far) < 1 and (self._growth(nudged(far)) <= target) == met:
            near, far = far, float(np.clip(8 * far, -1, 1))
        short, enough = (far, near) if met else (near, far)
        while enough - short > _FINE:
            middle = (short + enough) / 2
            if self._growth(nudged(middle)) <= target:
                enough = middle
            else:
                short = middle
        return nudged(enough)

    def _bound(self, spending: Spending) -> float:
        """The growth rate that is minimized."""
        model, growth = self.market.outcome(spending)
        if not isinstance(model, Distancing):
            return growth
        factor = model.decay_bound(self.form)
        return math.log(factor) if factor else -math.inf

    def _growth(self, spending: Spending) -> float:
        """The growth rate that a target refers to."""
        if self.form == "paper":
            return self._bound(spending)
        return self.market.outcome(spending)[1]

    def _check_stiffness(self) -> None:
        if isinstance(self.market.model, GraphModel):
            bests = [lever.best for lever in self.market.levers.values()]
            pace = max(*bests, *(rate.max() for rate in self.market.rates.values()))
            _checks.within_limit(
                "the ratio of the network's fastest rate to the disease's",
                self.fastest / pace,
                _MOST_STIFFNESS,
                "a solver would lose the disease in rounding. Plan with slower switching or "
                "reconnecting, which acts almost alike, and pass that plan's spending to spend",
            )


def _useful(market: Market) -> dict[str, np.ndarray]:
    """Where a rate appears in the bound at all. A vaccine does nothing for an isolated node."""
    model, n = market.model, len(market.model.nodes)
    if isinstance(model, Distancing):
        return {"adaptation": model.activity > 0, "acceptance": np.ones(n, bool)}
    if isinstance(model, Replay):
        met = np.bincount(_for_planning.recording(model).pairs.ravel(), minlength=n) > 0
        return {"infection": met, "recovery": np.ones(n, bool)}
    linear = market.linear
    rows = {"infection": linear.contact.sum(axis=1), **linear.drains}
    return {name: np.bincount(linear.owner, weights, n) > 0 for name, weights in rows.items()}
