"""Argument checks. Each returns the clean value, or names the argument, the value and the fix."""

import math
import numbers
import reprlib
from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Floats = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.SeedSequence | None
ByNode = ArrayLike | Mapping[Any, float]
T = TypeVar("T")


class _Short(reprlib.Repr):
    def repr_instance(self, x: Any, level: int) -> str:
        """What a reader returns has a report under its first line, which is enough here."""
        text = super().repr_instance(x, level)
        if text.startswith("<") and "..." in text:
            first, report, _ = repr(x).partition("\n")
            return first if report and len(first) <= self.maxother else text
        return text


_SHORT = _Short()
_SHORT.maxother = _SHORT.maxstring = 70


def brief(value: object) -> str:
    """A repr that is short enough for a message."""
    return _SHORT.repr(value.item() if isinstance(value, np.generic) else value)


def printable(text: str) -> str:
    """A file's name or cells must not be able to steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def _span(low: float, high: float, above: bool) -> str:
    if high < math.inf:
        return f" above {low:g} and at most {high:g}" if above else f" from {low:g} to {high:g}"
    if low > -math.inf:
        return f" above {low:g}" if above else f" of at least {low:g}"
    return ""


def _as_float(value: Any) -> float:
    """nan for what is no plain number. NumPy counts a length of time as a whole number."""
    if not isinstance(value, numbers.Real) or isinstance(value, bool | np.timedelta64):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.nan


def number(
    name: str, value: Any, low: float = 0, high: float = math.inf, *, above: bool = False
) -> float:
    """A finite number in [low, high]; with `above`, `low` itself is refused."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    result = _as_float(value)
    if math.isfinite(result) and low <= result <= high and not (above and result == low):
        return result
    raise InputError(f"{name} must be a finite number{_span(low, high, above)}, not {brief(value)}")


def probability(name: str, value: Any) -> float:
    return number(name, value, 0, 1)


def whole(name: str, value: Any, low: int = 1, high: float = math.inf) -> int:
    """A whole number in [low, high]. 1e4 counts as one."""
    size = _as_float(value)
    if low <= size <= high and size.is_integer():
        return int(value) if isinstance(value, numbers.Integral) else int(size)
    span = f"from {low:,} to {high:,.0f}" if high < math.inf else f"of at least {low:,}"
    raise InputError(f"{name} must be a whole number {span}, not {brief(value)}")


def choice(name: str, value: T, options: Collection[Any]) -> T:
    if not isinstance(value, Hashable) or value not in options:
        listed = ", ".join(map(repr, options))
        raise InputError(f"{name} must be one of {listed}, not {brief(value)}")
    return value


def array(
    name: str,
    values: Any,
    low: float = 0,
    high: float = math.inf,
    *,
    above: bool = False,
    ndim: int = 1,
) -> Floats:
    """A fresh, non-empty array of finite numbers in [low, high]."""
    shape = "list" if ndim == 1 else "matrix"
    try:
        result = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError):
        result = np.empty(0)
    if result.ndim != ndim or not result.size:
        raise InputError(f"{name} must be a non-empty {shape} of numbers, not {brief(values)}")
    if np.ma.is_masked(values):
        result[values.mask] = math.nan  # what lies under a mask is no value
    good = np.isfinite(result) & (result > low if above else result >= low) & (result <= high)
    if not good.all():
        where = np.argwhere(~good)[0]
        raise InputError(
            f"{name} must hold finite numbers{_span(low, high, above)}, "
            f"but {name}{where.tolist()} is {result[tuple(where)]:g}"
        )
    return result


def labeled(name: str, value: Any) -> dict[Any, Any]:
    """A dict or a pandas Series as a dict. A label that comes twice is refused."""
    if getattr(value, "ndim", 1) != 1:
        raise InputError(f"{name} is a table: give one of its columns, {brief(list(value))}")
    counts = Counter(label for label, _ in value.items())
    if repeated := [label for label, count in counts.items() if count > 1]:
        raise InputError(f"{name} has several values for {brief(repeated)}: give one for each")
    return dict(value.items())


def in_order(name: str, values: Any, like: Any) -> Any:
    """A pandas Series in the order of `like`: a Series that it pairs up with, or a range of nodes.

    Values that have other labels, or none, keep their order.
    """
    labels = like.index if hasattr(like, "reindex") else like
    paired = hasattr(like, "reindex") or isinstance(like, range)
    if not (paired and hasattr(values, "reindex") and values.ndim == 1):
        return values
    if list(values.index) == list(labels) or Counter(values.index) != Counter(labels):
        return values
    by_label = labeled(name, values)
    return [by_label[label] for label in labels]


def by_node(
    name: str,
    value: Any,
    nodes: Sequence[Hashable],
    low: float = 0,
    high: float = math.inf,
    *,
    above: bool = False,
) -> float | Floats:
    """One number for all nodes, or an array in node order from an array or a dict by node."""
    if hasattr(value, "items"):  # a pandas Series too: its labels matter, not its order
        value = labeled(name, value)
        known = set(nodes)
        if strangers := [node for node in value if node not in known]:
            raise InputError(
                f"{name} names {brief(strangers)}, but the nodes are {brief(list(nodes))}: "
                "label the values by node, or give a plain list in the order of the nodes"
            )
        if missing := [node for node in nodes if node not in value]:
            raise InputError(f"{name} needs a value for every node, and lacks {brief(missing)}")
        value = [value[node] for node in nodes]
    if (
        not isinstance(value, Collection)
        or isinstance(value, str)
        or getattr(value, "ndim", 1) == 0
    ):
        return number(name, value, low, high, above=above)
    result = array(name, value, low, high, above=above)
    if len(result) != len(nodes):
        raise InputError(
            f"{name} has {len(result):,} values for {len(nodes):,} nodes: "
            "give one number, one value for each node, or a dict by node"
        )
    return result


def within_limit(what: str, size: float, limit: float, advice: str) -> None:
    """Refuse work that would exhaust a small machine, before it starts."""
    if size > limit:
        raise InputError(f"{what} is {size:,.0f}, above the limit of {limit:,.0f}: {advice}")


def generator(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            "seed must be None, a whole number of at least 0 or a numpy Generator, "
            f"not {brief(seed)}"
        ) from None
