"""What the two step models that can be immunized have in common."""

import math
from abc import abstractmethod
from typing import Any, Self

import numpy as np

from ... import _checks
from ..._checks import Floats, brief
from ..._errors import InputError
from ..base import Model


class Immunizable(Model):
    """A step model in which some nodes keep their contacts but can never fall ill."""

    activity: Floats
    immune: np.ndarray | None

    @property
    @abstractmethod
    def mean_degree(self) -> float:
        """⟨k⟩, the mean number of contacts that a node has in one step."""

    @abstractmethod
    def _contacts_within(self, window: int, rng: np.random.Generator) -> np.ndarray:
        """The contacts of the first `window` steps, as rows of two positions in `nodes`."""

    @property
    def spreading_ratio(self) -> float:
        """R = β⟨k⟩/δ. Where `infection` or `recovery` differs between nodes, its mean is used."""
        caught = float(np.mean(self.infection))
        return caught * self._highest_ratio() if caught * self.mean_degree else 0.0

    def at_ratio(self, ratio: float) -> Self:
        """A copy whose uniform `infection` gives this `spreading_ratio`."""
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
        """ξ, the spreading ratio R = β⟨k⟩/δ at `threshold()`."""
        threshold = self.threshold()
        if 0 < threshold < math.inf:
            return threshold * self._highest_ratio()
        return threshold

    def _highest_ratio(self) -> float:
        recovery = float(np.mean(self.recovery))
        return self.mean_degree / recovery if recovery else math.inf

    def _keep_immune(self, immune: Any) -> None:
        if immune is None:
            self._keep(immune=None)
            return
        n = len(self.nodes)
        if hasattr(immune, "items"):
            immune = np.not_equal(_checks.by_node("immune", immune, self.nodes, 0, 1), 0)
        try:
            mask = np.array(immune)
        except ValueError:
            mask = np.empty(0)
        if mask.dtype != bool or mask.shape != (n,):
            raise InputError(
                f"immune must hold True or False for each of the {n:,} nodes, not {brief(immune)}: "
                "for a list of nodes, write [node in chosen for node in model.nodes]"
            )
        self._keep(immune=mask)

    def _with(self, **checked: Any) -> Self:
        """`replace` for a clean `immune` or `infection`, without cutting a recording up again."""
        copy = object.__new__(type(self))
        copy._keep(**vars(self) | checked)
        return copy

    def _unprotected(self) -> np.ndarray:
        return np.ones(len(self.nodes), bool) if self.immune is None else ~self.immune

    def _immune_nodes(self) -> np.ndarray:
        return np.flatnonzero(~self._unprotected()).astype(np.int32)
