"""SIR on a large random network: R₀, and the size and chance of a large outbreak."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import optimize, special

from .. import _checks
from .._checks import Floats, brief
from .._errors import InputError
from .static import Static

_RARE = 1e-12  # an outbreak that reaches a smaller share of the links is no large one


@dataclass(frozen=True)
class OutbreakTheory:
    """What percolation predicts for an SIR outbreak, from the degrees of a network alone.

    The formulas are exact for a very large network whose nodes are linked at random, given their
    degrees, and in which who is immune depends on nothing but their degree. They are not bounds,
    and can be far off on a small network, or one with many triangles or separate communities.

    Parameters
    ----------
    model : Static
        With lasting immunity, no weights, and the same rates for all nodes. It may have immune
        nodes, stages and a latent period.

    Examples
    --------
    >>> import networkx as nx, epiwidgets as ew
    >>> town = nx.random_regular_graph(4, 1000, seed=1)
    >>> theory = ew.OutbreakTheory(ew.Static(town, infection=1, recovery=1, disease="SIR"))
    >>> theory.transmissibility, theory.excess_degree, theory.reproduction_number
    (0.5, 3.0, 1.5)
    >>> round(theory.final_size, 2), round(theory.chance, 2)
    (0.85, 0.66)
    """

    model: Static

    def __post_init__(self) -> None:
        model = self.model
        if not isinstance(model, Static):
            raise InputError(f"model must be a Static, not {brief(model)}")
        if model._illness.immunity != math.inf:
            raise InputError(
                f"OutbreakTheory needs lasting immunity, not disease={model.disease!r}: "
                'use model.replace(disease="SIR")'
            )
        if model.weight is not None:
            raise InputError("OutbreakTheory does not cover weights: use weight=None, or simulate")
        if np.ptp(model.infection) or np.ptp(model.recovery) or not np.all(model.recovery):
            raise InputError(
                "OutbreakTheory needs one infection rate and one recovery rate above 0 for all "
                f"nodes, not {brief(model.infection)} and {brief(model.recovery)}: simulate instead"
            )

    @property
    def transmissibility(self) -> float:
        """T, the chance that a case transmits along a given link: β/(β + δ) with one stage."""
        stages = self.model._illness.stages
        return -math.expm1(-stages * math.log1p(self._dose / stages))

    @property
    def excess_degree(self) -> float:
        """The mean number of further links of the node at the end of a link, ⟨k(k − 1)⟩/⟨k⟩.

        An immune node counts as having no further links.
        """
        degree, _, ends = self._classes
        return float(ends @ (degree - 1))

    @property
    def reproduction_number(self) -> float:
        """T × excess degree: the cases that an early case causes. It is R₀ if nobody is immune."""
        return self.transmissibility * self.excess_degree

    @property
    def herd_immunity_threshold(self) -> float:
        """The share of the susceptible to immunize at random: 1 − 1/`reproduction_number`, or 0."""
        return 1 - 1 / max(self.reproduction_number, 1)

    @property
    def final_size(self) -> float:
        """The share of all nodes that a large outbreak infects, or 0 if there can be none."""
        return self._reach(np.array([self.transmissibility]), np.ones(1))

    @property
    def chance(self) -> float:
        """The chance of a large outbreak from one case, drawn among those who are not immune.

        With nobody immune it is below `final_size`, and nears it as more `stages` make all
        illnesses equally long.
        """
        lengths, weights = _illness_lengths(self.model._illness.stages)
        reach = self._reach(-np.expm1(-self._dose * lengths), weights)
        return reach and reach / float(self._classes[1].sum())

    def model_with(self, reproduction_number: float) -> Static:
        """The model, with the infection rate that gives it a chosen reproduction number.

        Parameters
        ----------
        reproduction_number : float
            Cases for each early case. It must be below `excess_degree`.

        Returns
        -------
        Static
            The same but for `infection`.

        Examples
        --------
        >>> import networkx as nx, epiwidgets as ew
        >>> model = ew.Static(nx.random_regular_graph(5, 100, seed=1), 0.1, 1, disease="SIR")
        >>> round(ew.OutbreakTheory(model).model_with(2).infection, 6)
        1.0
        """
        wanted = _checks.number("reproduction_number", reproduction_number)
        if wanted >= self.excess_degree:
            raise InputError(
                f"no infection rate gives a reproduction number of {wanted:g} on this network: "
                f"choose one below its excess degree, {self.excess_degree:.3g}"
            )
        stages = self.model._illness.stages
        dose = stages * math.expm1(-math.log1p(-wanted / self.excess_degree) / stages)
        return self.model.replace(infection=dose * float(np.mean(self.model.recovery)))

    @property
    def _dose(self) -> float:
        """β/δ, the mean number of transmissions along one link in one illness."""
        return float(np.mean(self.model.infection) / np.mean(self.model.recovery))

    @cached_property
    def _classes(self) -> tuple[Floats, Floats, Floats]:
        """Each degree, and the shares of all nodes and link ends that its susceptible make up."""
        degrees = np.diff(self.model._graph.adjacency.indptr)
        degree, count = np.unique(degrees[self.model._unprotected()], return_counts=True)
        return degree.astype(float), count / len(degrees), degree * count / max(degrees.sum(), 1)

    def _reach(self, chances: Floats, weights: Floats) -> float:
        """The share of nodes with an endless chain, if a node's links share one of these chances.

        Chains that lead *to* a node come from different cases, so they have the one chance T.
        Chains that lead *from* it share the length of its illness.
        """
        degree, nodes, ends = self._classes

        def any_of(links: Floats, endless: float) -> Floats:
            failing = special.xlog1py(np.maximum(links, 0)[:, None], -endless * chances)
            return -np.expm1(failing) @ weights

        def surplus(endless: float) -> float:
            return float(ends @ any_of(degree - 1, endless)) / endless - 1

        if self.reproduction_number <= 1 or surplus(_RARE) <= 0:
            return 0.0
        endless = 1.0 if surplus(1) >= 0 else optimize.brentq(surplus, _RARE, 1)
        return float(nodes @ any_of(degree, endless))


@cache
def _illness_lengths(stages: int) -> tuple[Floats, Floats]:
    """A quadrature rule for the length of an illness, in units of its mean."""
    places, weights = special.roots_legendre(200)
    return special.gammaincinv(stages, (places + 1) / 2) / stages, weights / 2
