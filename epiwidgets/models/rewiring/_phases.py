"""Where the fast-rewiring equation comes to rest, for many settings at once.

In the odds u = x/(1 − x), the equilibria other than 0 are the positive roots of

    δ·w_SS·w_SI·u² − (kβ − 2δ)·w_SS·w_II·u + (δ·w_SI − kβ·w_SS)·w_II.

This is Wu et al.'s cubic (17) with the root 0 taken out. Unlike the cubic's, its leading
coefficient never changes sign, and every positive root is a prevalence below 1.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _checks, _pictures
from ..._checks import Floats
from ..._errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROUNDING = 1e-14  # a relative difference this small means that two rates are equal
_PHASES = ("extinct", "bistable", "endemic")


@dataclass(frozen=True)
class Equilibrium:
    """A prevalence at which the mean field rests.

    Attributes
    ----------
    prevalence : float
        The fraction infected.
    stable : bool
        Whether small changes fade.
    """

    prevalence: float
    stable: bool

    def __repr__(self) -> str:
        return f"<{'stable' if self.stable else 'unstable'} at {self.prevalence:.6g}>"


@dataclass(frozen=True, eq=False, repr=False)
class PhaseDiagram:
    """The fate of an epidemic in each of many settings. The arrays have one shape.

    Attributes
    ----------
    phase : ndarray
        "extinct", "bistable" or "endemic".
    level : ndarray
        The prevalence at which a large outbreak settles: 0 where extinct.
    tipping : ndarray
        An outbreak smaller than this dies out: 0 where endemic, and 1 where extinct.
    """

    phase: NDArray[np.str_]
    level: Floats
    tipping: Floats
    _varied: tuple[tuple[str, Floats], ...] = field(default=(), kw_only=True)

    def follow(self, initial: float, imported: float = 0.001) -> Floats:
        """Take one population through a list of settings. It settles in each before the next.

        Parameters
        ----------
        initial : float
            The fraction infected at first.
        imported : float
            Between settings, visitors bring the fraction infected up to this, so that a disease
            that has died out can return.

        Returns
        -------
        ndarray
            The fraction infected at the end of each setting.

        Examples
        --------
        >>> from epiwidgets import Rewiring
        >>> model = Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200)
        >>> model.phase_diagram(break_ss=[0.04, 0.02, 0.04]).follow(initial=0.9).round(2)
        array([0.77, 0.  , 0.  ])
        """
        if self.level.ndim != 1:
            raise InputError(
                f"follow needs a list of settings, but this diagram has shape {self.level.shape}: "
                "give phase_diagram one-dimensional values"
            )
        levels = [_checks.probability("initial", initial)]
        imported = _checks.probability("imported", imported)
        for level, tipping in zip(self.level, self.tipping, strict=True):
            levels.append(level if max(levels[-1], imported) > tipping else 0.0)
        return np.array(levels[1:])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the levels and tipping points along a list of settings, or the phases of a grid.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
            The axes drawn on.

        Examples
        --------
        >>> from epiwidgets import Rewiring
        >>> model, chances = Rewiring(200, 10, 0.7, 1, 0.5, 0.5, 0.5, 200), np.linspace(0.01, 1)
        >>> model.phase_diagram(break_ss=chances, break_si=chances[:, None]).plot().get_xlabel()
        'break_ss'
        """
        dimensions = self.level.squeeze().ndim
        if dimensions not in (1, 2) or len(self._varied) < dimensions:
            raise InputError(
                f"a diagram of shape {self.level.shape} cannot be drawn: give phase_diagram a "
                "list of values for one parameter, or a row for one and a column for another"
            )
        varied = {name: values.squeeze() for name, values in self._varied}
        return self._plot_list(ax, varied) if dimensions == 1 else self._plot_grid(ax, varied)

    def _plot_list(self, ax: Axes | None, varied: dict[str, Floats]) -> Axes:
        name, values = next(iter(varied.items()))
        order = np.argsort(values)
        level, tipping, phase = (a.ravel()[order] for a in (self.level, self.tipping, self.phase))
        ax = _pictures.axes(ax, name, "infected", percent=True)
        color = _pictures.unused(ax, _pictures.THEORY)
        # Gaps keep the branches apart: no equilibrium lies on a jump between them.
        for heights, absent, style, label in (
            (level, phase == "extinct", ".-", "stable level"),
            (np.zeros_like(level), phase == "endemic", ".-", None),
            (tipping, phase != "bistable", "--", "tipping point"),
        ):
            if not absent.all():
                shown = np.where(absent, np.nan, heights)
                ax.plot(values[order], shown, style, color=color, label=label, markersize=3)
        return _pictures.finish(ax, from_zero=False)  # so that the axis hides no level of 0

    def _plot_grid(self, ax: Axes | None, varied: dict[str, Floats]) -> Axes:
        from matplotlib.colors import ListedColormap

        across = [name for name, values in varied.items() if (values == values[:1]).all()]
        down = [name for name, values in varied.items() if (values == values[:, :1]).all()]
        if not (across and down):
            raise InputError(
                "these settings form no grid: give phase_diagram a row of values for one "
                "parameter, and a column (values[:, None]) for another"
            )
        x, columns = np.unique(varied[across[0]][0], return_index=True)
        y, rows = np.unique(varied[down[0]][:, 0], return_index=True)
        phase = self.phase.squeeze()[np.ix_(rows, columns)]
        ax, colors = _pictures.axes(ax, across[0], down[0]), _pictures.PHASES
        rank = (phase[..., None] == np.array(_PHASES)).argmax(axis=-1)
        ax.pcolormesh(x, y, rank, cmap=ListedColormap(colors), vmin=0, vmax=2, rasterized=True)
        for name, color in zip(_PHASES, colors, strict=True):
            ax.fill([], [], facecolor=color, edgecolor=_pictures.GRAY, label=name)
        return _pictures.finish(ax, from_zero=False)

    def __repr__(self) -> str:
        names, counts = np.unique(self.phase, return_counts=True)
        listed = ", ".join(f"{count:,} {name}" for name, count in zip(names, counts, strict=True))
        return f"<PhaseDiagram: {listed}>"


def require_fast_limit(ss: ArrayLike, si: ArrayLike, ii: ArrayLike) -> None:
    """Refuse settings in which the share of SI links depends on the starting graph for ever."""
    if np.any(np.equal(si, 0) & (np.equal(ss, 0) | np.equal(ii, 0))):
        raise InputError(
            "break_si=0 with break_ss=0 or break_ii=0 freezes the network as it happens to start, "
            "so there is no fast-rewiring limit: make one of them positive, or use simulate() "
            "or pair_approximation()"
        )


def _difference(one: Floats, other: Floats) -> Floats:
    return np.where(np.abs(one - other) <= _ROUNDING * other, 0.0, one - other)


def _roots(
    spreading: ArrayLike, recovery: ArrayLike, ss: ArrayLike, si: ArrayLike, ii: ArrayLike
) -> tuple[Floats, Floats]:
    """The lower and upper equilibria above 0, each 0 where it is absent. `spreading` is kβ."""
    require_fast_limit(ss, si, ii)
    spreading, recovery, ss, si, ii = np.broadcast_arrays(spreading, recovery, ss, si, ii)
    if np.any((recovery == 0) & ((spreading == 0) | (ss == 0) | (ii == 0))):
        raise InputError(
            "with recovery=0 and no way for the disease to spread, every prevalence is an "
            "equilibrium: make recovery positive"
        )
    # Only ratios matter, and scaling keeps the products below within range.
    spreading, recovery = np.array([spreading, recovery]) / np.maximum(spreading, recovery)
    ss, si, ii = np.array([ss, si, ii]) / np.max([ss, si, ii], axis=0)
    square = recovery * ss * si
    linear = _difference(spreading, 2 * recovery) * ss * ii
    constant = _difference(recovery * si, spreading * ss) * ii
    with np.errstate(invalid="ignore", divide="ignore"):
        # The quadratic formula in the form that never subtracts nearly equal numbers.
        gap = _difference(linear**2, np.maximum(4 * square * constant, 0))
        half = (np.abs(linear) + np.sqrt(gap - np.minimum(4 * square * constant, 0))) / 2
        near = np.abs(constant) / (np.abs(constant) + half)
        far = half / (half + square)
    two = (linear > 0) & (gap >= 0) & (half > 0)
    upper = np.where(two, far, np.where(constant < 0, near, 0.0))
    return np.where(two & (constant > 0), np.where(gap > 0, near, far), 0.0), upper


def diagram(degree: int, settings: dict[str, Floats]) -> PhaseDiagram:
    infection, *rest = settings.values()
    lower, upper = _roots(degree * infection, *rest)
    extinct = lower == upper  # no root, or the two have just met and neither is stable
    return PhaseDiagram(
        np.where(extinct, "extinct", np.where(lower > 0, "bistable", "endemic")),
        np.where(extinct, 0.0, upper),
        np.where(extinct, 1.0, lower),
        _varied=tuple(
            (name, np.broadcast_to(values, upper.shape))
            for name, values in settings.items()
            if np.ptp(values)
        ),
    )


def equilibria(*setting: float) -> tuple[Equilibrium, ...]:
    lower, upper = map(float, _roots(*setting))
    found = [Equilibrium(0.0, stable=lower > 0 or upper == 0)]
    if lower > 0:
        found.append(Equilibrium(lower, stable=False))
    if upper > lower:
        found.append(Equilibrium(upper, stable=True))
    return tuple(found)


def bistable_si(ratio: float, ss: float, ii: float) -> tuple[float, float]:
    """From where the constant term vanishes to where the discriminant does; `ratio` is kβ/δ."""
    return ratio * ss, (ratio * ss + math.hypot(ratio * ss, (ratio - 2) * math.sqrt(ss * ii))) / 2


def bistable_ss(ratio: float, si: float, ii: float) -> tuple[float, float]:
    """Likewise for w_SS, where the discriminant gives the lower end."""
    return si / (ratio + (ratio - 2) * (ratio - 2) * ii / (4 * si)), si / ratio
