"""A student's own model: taking it, and saying what an explorer had to change in it."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ... import _checks
from ..._errors import InputError
from ...models.base import Model

M = TypeVar("M")


def own_or(model: Any, kind: type[M], default: Callable[[], M]) -> M:
    """The student's model if there is one, else the lesson's."""
    if model is None:
        return default()
    if not isinstance(model, kind):
        raise InputError(f"model must be a {kind.__name__}, not {_checks.brief(model)}")
    return model


def changed_parameters(given: Model, shown: Model) -> list[str]:
    """Those that differ by more than a rounding error."""
    now = shown._arguments()
    return [name for name, value in given._arguments().items() if not _alike(value, now[name])]


def _alike(first: Any, second: Any) -> bool:
    if all(isinstance(each, float | np.ndarray) for each in (first, second)):
        comparable = np.shape(first) == np.shape(second) or not (np.ndim(first) and np.ndim(second))
        return comparable and np.allclose(first, second, rtol=1e-9, atol=0)
    return type(first) is type(second) and first == second
