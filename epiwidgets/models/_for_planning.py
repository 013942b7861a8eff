"""All that `control` may know of a model beyond its public members."""

from typing import Any, TypeVar

import numpy as np

from .._checks import Floats
from ._immunizable import DiseaseModel
from ._immunizable import Immunizable as Immunizable
from ._numerics.linear import Linearization as Linearization
from ._on_graphs.model import GraphModel as GraphModel
from .base import Model
from .disease import Disease
from .distancing import Distancing
from .kernels._replay import Recording as Recording
from .replay import Replay

_M = TypeVar("_M", bound=Immunizable)


def rates(model: GraphModel | Replay) -> dict[str, Floats]:
    """Each rate that can differ between nodes, as an array by node."""
    return model._rates()


def linearization(model: GraphModel) -> Linearization:
    """How `model.matrix()` depends on the rates, or an `InputError` if no theory covers them.

    Stages and weights are in it. Immune nodes have no rows.
    """
    return model._linearization()


def recording(model: Replay) -> Recording:
    """Each step's contacts, without those of immune nodes."""
    return model._recording()


def disease(model: Model) -> Disease:
    """The model's disease, even if it was given by name."""
    return model._illness


def require_one_stage(model: DiseaseModel, what: str) -> None:
    """Refuse a latent period or several stages, and say that `what` does not cover them."""
    model._require_one_stage(what)


def unprotected(model: Immunizable) -> np.ndarray:
    """A fresh mask of the nodes that are not immune."""
    return model._unprotected()


def changed(model: _M, **checked: Any) -> _M:
    """A cheap `replace`, for an `immune` mask or rates that are known to be valid."""
    return model._with(**checked)


def degree(model: GraphModel) -> Floats:
    """By node, the number of its links that can ever be present."""
    return model._graph.adjacency.sum(axis=1)


def expected_degree(model: GraphModel) -> Floats:
    """By node, the sum over its links of weight × share of time present, with no one ill."""
    return model._mean_adjacency().sum(axis=1)


def contacts_within(model: Immunizable, window: int, rng: np.random.Generator) -> np.ndarray:
    """Who meets whom in the first `window` steps, or on a graph ever, as rows of two positions."""
    return model._contacts_within(window, rng)


def pick_chance(model: Distancing) -> float:
    """m̄, the chance that an active node picks a given other."""
    return model._pick_chance
