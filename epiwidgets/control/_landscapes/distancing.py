"""The growth rate of `Distancing`: log(1 − δ + β·m̄·n·κ), with κ the eigenvalue of a 2×2 matrix."""

import math

import numpy as np

from ..._checks import Floats
from ...models import _for_planning
from ...models.distancing import Distancing, Form
from .._efforts import Efforts, Tangent
from .base import ROUNDING, Landscape, Survey


class DistancingLandscape(Landscape):
    """κ has no kink, so nothing is mixed. It is convex wherever the entries are posynomials:

    - relaxed: [[⟨χa⟩, ⟨χa²⟩], [⟨π⟩, ⟨πa⟩]].
    - corrected: π has the factor 1 − m̄χa, whose log is concave in the effort. Its chord lies
      below, so the result is a tangent under the growth rate that need not touch it.
    - paper: [[⟨χa⟩, ⟨χπa²⟩], [1 − m̄κ, ⟨πa⟩]], which restates its (48). With κ held at its
      present value on the left, a tangent holds for all plans that are better, which is enough.
    """

    def __init__(self, model: Distancing, efforts: Efforts, form: Form) -> None:
        self.model, self.efforts, self.form = model, efforts, form
        self.pick = _for_planning.pick_chance(model)

    def survey(self, effort: Floats, mixing: float = 0.0, precision: float = 0.0) -> Survey:
        model, efforts, rates = self.model, self.efforts, self.efforts.rates(effort)[0]
        a, n, pick = model.activity, efforts.n, self.pick
        calls, admits, tilt = rates["adaptation"] * a, rates["acceptance"], np.zeros(n)
        if self.form == "corrected":
            admits, tilt = self._under_corrected(effort, admits)
        # Each entry's terms by node.
        first, upper, lower, second = calls / n, calls * a / n, admits / n, admits * a / n
        if paper := self.form == "paper":
            upper = upper * admits
            # κ solves (κ − A)(κ − D) = C·(1 − m̄κ).
            kappa = _eigenvalue(first.sum(), second.sum(), upper.sum(), pick * upper.sum())
            lower = np.full(n, max(1 - pick * kappa, 0) / n)
        A, B, C, D = (float(terms.sum()) for terms in (first, upper, lower, second))
        kappa = _eigenvalue(A, D, B * C, 0)
        by_admitting = (kappa - A) * second + (C * upper if paper else B * lower)
        by_calling = (kappa - D) * first + C * upper - tilt * by_admitting
        reach = model.infection * pick * n
        factor = max(1 - model.recovery + reach * kappa, 1e-300)
        split = max(2 * kappa - A - D, 1e-300)
        slope = efforts.gather({"adaptation": by_calling, "acceptance": by_admitting})
        slope = np.maximum(slope, 0) / split * (reach / factor)
        value = math.log(factor)
        height = value - ROUNDING * (1 + abs(value))
        self._tangent = Tangent(efforts, effort, height, slope, height if paper else math.inf)
        # In the paper's form a fall in κ raises 1 − m̄κ, which takes a part of it back.
        return Survey(value, slope * (split / (split + pick * B) if paper else 1), value)

    def tangent(self) -> Tangent:
        return self._tangent

    def recenter(self) -> None:
        pass

    def _under_corrected(self, effort: Floats, admits: Floats) -> tuple[Floats, Floats]:
        """π·(1 − m̄χa) with the chord in the factor's place, and the chord's slope in logs."""
        efforts, none = self.efforts, np.zeros(self.efforts.n)
        own, most = (efforts.scatter(e).get("adaptation", none) for e in (effort, efforts.most))
        picked = self.pick * self.model.activity * efforts.market.rates["adaptation"]
        bent = (most > 0) & (picked < 1)
        tilt = np.zeros(efforts.n)
        tilt[bent] = np.log1p(-picked * np.expm1(-most) / np.where(bent, 1 - picked, 1))[bent]
        tilt[bent] /= most[bent]
        return admits * np.maximum(1 - picked, 0) * np.exp(tilt * own), tilt


def _eigenvalue(first: float, second: float, across: float, drag: float) -> float:
    """The larger root κ of (κ − first)(κ − second) = across − drag·κ."""
    square = (first - second) ** 2 + 4 * across - drag * (2 * (first + second) - drag)
    return (first + second - drag + math.sqrt(max(square, 0))) / 2
