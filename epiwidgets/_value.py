"""Immutable values that compare, hash, pickle and print by their constructor's arguments."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Hashable, Mapping
from functools import cache, cached_property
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
    if isinstance(value, tuple | list):
        return tuple(map(_fingerprint, value))
    return value


def _thawed(value: Any) -> Any:
    return dict(value) if isinstance(value, MappingProxyType) else value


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

    def _maker(self) -> type:
        """The class whose arguments this value keeps. A user's subclass may take others."""
        kept = vars(self)
        for cls in type(self).__mro__:
            names = _parameters(cls)
            if names and all(name in kept or f"_{name}" in kept for name in names):
                return cls
        return type(self)

    def _arguments(self) -> dict[str, Any]:
        kept = vars(self)
        names = _parameters(self._maker())
        return {name: _thawed(kept.get(f"_{name}", kept.get(name))) for name in names}

    def _extras(self) -> dict[str, Any]:
        """What a subclass with other arguments may have kept besides: all but cached values."""
        if self._maker() is type(self):
            return {}
        return {
            name: _thawed(value)
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def _identity(self) -> Hashable:
        """All that was kept of the arguments, of the class and of those that it extends."""
        kept = vars(self)
        public = {name: value for name, value in self._extras().items() if name[0] != "_"}
        inherited = {
            name: _thawed(value)
            for cls in type(self).__mro__
            for name in _parameters(cls)
            if (value := kept.get(f"_{name}", kept.get(name))) is not None
        }
        return _fingerprint(public | inherited)

    def replace(self, **changes: Any) -> Self:
        """A copy with some arguments changed.

        Parameters
        ----------
        **changes
            New values, by the names of the class's parameters.

        Returns
        -------
        A value of the same class.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> ew.Disease(latent=2).replace(stages=3)
        Disease(latent=2, immunity=0, stages=3)
        """
        arguments, maker = self._arguments(), self._maker()
        if unknown := [name for name in changes if name not in arguments]:
            within = "".join(
                f". That one belongs to its {name}: give a new {type(part).__name__} as {name}"
                for name, part in arguments.items()
                if isinstance(part, Value)
                and "._" not in type(part).__module__  # users cannot make a private one
                and unknown[0] in part._arguments()
            )
            raise InputError(
                f"{maker.__name__} has no parameter {brief(unknown[0])}: "
                f"it has {', '.join(arguments)}{within}"
            )
        if maker is type(self):
            return type(self)(**arguments | changes)
        return _remake(type(self), maker, arguments | changes, self._extras())

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(
            f"a {type(self).__name__} cannot be changed: use .replace({name}=...) for a new one"
        )

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        if (maker := self._maker()) is not type(self):
            return _remake, (type(self), maker, self._arguments(), self._extras())
        return type(self), tuple(self._arguments().values())

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Value)
            and type(other) is type(self)
            and self._identity() == other._identity()
        )

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        listed = ", ".join(
            f"{name}={_describe(value)}"
            for name, value in self._arguments().items()
            if value is not None
        )
        return f"{type(self).__name__}({listed})"


def _remake(cls: Any, maker: Any, arguments: dict[str, Any], extras: dict[str, Any]) -> Any:
    value = object.__new__(cls)
    value._keep(**extras)
    maker.__init__(value, **arguments)
    return value
