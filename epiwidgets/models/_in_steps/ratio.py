"""The spreading ratio, in which the two step models that can be immunized are compared."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import Self

import numpy as np

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError
from .._immunizable import Immunizable
from .model import StepModel


class RatioModel(StepModel, Immunizable):
    """A step model with an `activity` for each node, and so a mean degree."""

    activity: Floats

    @property
    @abstractmethod
    def mean_degree(self) -> float:
        """⟨k⟩, the mean number of contacts that a node has in one step."""

    @property
    def spreading_ratio(self) -> float:
        """R = β⟨k⟩/δ. Where `infection` or `recovery` differs between nodes, its mean is used."""
        caught = float(np.mean(self.infection))
        return caught * self._highest_ratio() if caught * self.mean_degree else 0.0

    def at_ratio(self, ratio: float) -> Self:
        """A copy whose uniform `infection` gives this `spreading_ratio`.

        Parameters
        ----------
        ratio : float
            R = β⟨k⟩/δ. It is refused if β would have to exceed 1.

        Returns
        -------
        Model
            Of the same class.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> model = ew.ActivityDriven([0.1] * 100, m=2, infection=0.5, recovery=0.1)
        >>> round(model.at_ratio(1).infection, 4)
        0.25
        """
        ratio, highest = _checks.number("ratio", ratio), self._highest_ratio()
        if not 0 < highest < math.inf:
            raise InputError(
                f"ratio={ratio:g} has no meaning without both contacts and recovery: "
                "set infection instead"
            )
        if ratio > highest * (1 + 1e-12):
            raise InputError(
                f"ratio={ratio:g} needs infection={ratio / highest:.3g}, which is no probability: "
                f"keep the ratio within {highest:.4g}, or lower recovery"
            )
        return self._with(infection=min(ratio / highest, 1.0))

    def critical_ratio(self) -> float:
        """ξ, the spreading ratio R = β⟨k⟩/δ at `threshold()`.

        Returns
        -------
        float
            1 where all nodes are alike, and less where some are far more active.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> model = ew.ActivityDriven([0.1] * 100, m=2, infection=0.5, recovery=0.1)
        >>> round(model.critical_ratio(), 4)
        1.0
        """
        threshold = self.threshold()
        if 0 < threshold < math.inf:
            return threshold * self._highest_ratio()
        return threshold

    def _highest_ratio(self) -> float:
        recovery = float(np.mean(self.recovery))
        return self.mean_degree / recovery if recovery else math.inf
