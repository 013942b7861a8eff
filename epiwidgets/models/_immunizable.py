"""Models that carry any disease, and among them those in which nodes can be immune."""

from abc import abstractmethod
from typing import Any, Self

import numpy as np

from .._errors import InputError
from ._nodes import Immune, immune_mask
from .base import Model
from .disease import Disease, as_disease


class DiseaseModel(Model):
    """A model that takes a `disease`."""

    disease: str | Disease

    def _keep_disease(self, disease: str | Disease) -> None:
        self._keep(disease=disease, _illness=as_disease(disease))

    def _require_one_stage(self, what: str) -> None:
        if not self._illness._one_stage:
            raise InputError(
                f"{what} covers only diseases with latent=0 and stages=1, such as 'SIS' and "
                f"'SIR', not {self.disease!r}: use simulate()"
            )

    def _require_sis(self, what: str) -> None:
        if self.disease != "SIS":
            raise InputError(f"{what} covers only 'SIS', not {self.disease!r}: use simulate()")


class Immunizable(DiseaseModel):
    """A model in which some nodes keep their contacts but cannot catch the disease."""

    @abstractmethod
    def _contacts_within(self, window: int, rng: np.random.Generator) -> np.ndarray:
        """The contacts of the first `window` steps, as rows of two positions in `nodes`."""

    def _keep_immune(self, immune: Immune) -> None:
        self._keep(immune=immune_mask(immune, self.nodes))

    def _with(self, **checked: Any) -> Self:
        """`replace` for a clean `immune` or rate, without going through the contacts again."""
        copy = object.__new__(type(self))
        copy._keep(**vars(self) | checked)
        vars(copy).pop("_tables", None)  # the one cached value that depends on them
        return copy

    def _unprotected(self) -> np.ndarray:
        return np.ones(len(self.nodes), bool) if self.immune is None else ~self.immune
