"""Immutable values that compare, hash, pickle and print by their constructor's arguments."""

import inspect
from collections.abc import Hashable, Mapping
from functools import cache
from types import MappingProxyType
from typing import Any, Self

import numpy as np

from ._checks import brief
from ._errors import InputError


@cache
def _parameters(cls: type) -> tuple[str, ...]:
    return tuple(inspect.signature(cls).parameters)


def _fingerprint(value: Any) -> Hashable:
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, Mapping):
        return frozenset((key, _fingerprint(item)) for key, item in value.items())
    if isinstance(value, tuple):
        return tuple(map(_fingerprint, value))
    return value


def _describe(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, np.ndarray):
        if value.dtype == bool:
            return f"<{value.sum():,} of {value.size:,}>"
        if value.ndim > 1:
            return f"<{'×'.join(map(str, value.shape))} matrix>"
        return f"<{value.size:,} values, mean {value.mean():.3g}>"
    if isinstance(value, Mapping | tuple) and len(repr(value)) > 40:
        return f"<{len(value):,} items>"
    text = repr(value)
    return text if len(text) <= 60 else f"<{type(value).__name__}>"


class Value:
    """Subclasses check their arguments in `__init__`, and `_keep` each under its own name.

    An argument kept as `_name` is passed on in that form, while a property shows it as `name`.
    """

    def _keep(self, **fields: Any) -> None:
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            vars(self)[name] = MappingProxyType(value) if isinstance(value, dict) else value

    def _arguments(self) -> dict[str, Any]:
        kept = vars(self)
        cls: type = type(self)
        values = {name: kept.get(f"_{name}", kept.get(name)) for name in _parameters(cls)}
        return {
            name: dict(value) if isinstance(value, MappingProxyType) else value
            for name, value in values.items()
        }

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed."""
        arguments = self._arguments()
        if unknown := [name for name in changes if name not in arguments]:
            raise InputError(
                f"{type(self).__name__} has no parameter {brief(unknown[0])}: "
                f"it has {', '.join(arguments)}"
            )
        return type(self)(**arguments | changes)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(
            f"a {type(self).__name__} cannot be changed: use .replace({name}=...) for a new one"
        )

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(self._arguments().values())

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Value)
            and type(other) is type(self)
            and _fingerprint(self._arguments()) == _fingerprint(other._arguments())
        )

    def __hash__(self) -> int:
        return hash(_fingerprint(self._arguments()))

    def __repr__(self) -> str:
        listed = ", ".join(
            f"{name}={_describe(value)}"
            for name, value in self._arguments().items()
            if value is not None
        )
        return f"{type(self).__name__}({listed})"
