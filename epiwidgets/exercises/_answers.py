"""Answers as a notebook stores them, and when two of them agree."""

import math
import numbers
from typing import Any

import numpy as np

from .._checks import brief

_MOST_VALUES = 10_000  # an answer is stored in the notebook


def plain(value: Any) -> Any:
    """An answer as JSON holds it: a number, a word, a truth value, None, or a list of these."""
    if hasattr(value, "toarray") and math.prod(value.shape) <= _MOST_VALUES:
        value = value.toarray()
    if hasattr(value, "tolist") and np.size(value) <= _MOST_VALUES:
        value = value.tolist()
    if isinstance(value, list | tuple) and len(value) <= _MOST_VALUES:
        return [plain(item) for item in value]
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, complex) and abs(value.imag) <= 1e-9 * abs(value):
        value = value.real  # NumPy returns even real eigenvalues as complex numbers
    if isinstance(value, numbers.Real):
        fits = abs(value) < 1e308  # type: ignore[operator]
        return float(value) if fits else brief(value)  # JSON has no NaN or infinity
    return f"<{type(value).__name__}>"


def plain_like(value: Any, expected: Any) -> Any:
    """As `plain`, but an array of one element is that element wherever `expected` has no list.

    This is done before an answer is stored, so answers that are already stored keep their marks.
    """
    is_array = hasattr(value, "tolist") and np.ndim(value) > 0
    if not isinstance(expected, list):
        return plain(np.asarray(value).item() if is_array and np.size(value) == 1 else value)
    items = np.asarray(value) if is_array else value
    if isinstance(items, list | tuple | np.ndarray) and len(items) == len(expected):
        return [plain_like(*pair) for pair in zip(items, expected, strict=True)]
    return plain(value)


def matches(given: Any, expected: Any, tolerance: float, margin: float = 0) -> bool:
    """Whether plain values agree: words in any case, numbers to a relative or an absolute error."""
    if isinstance(expected, list):
        return (
            isinstance(given, list)
            and len(given) == len(expected)
            and all(matches(*pair, tolerance, margin) for pair in zip(given, expected, strict=True))
        )
    if isinstance(expected, str):
        return isinstance(given, str) and given.strip().casefold() == expected.casefold()
    if isinstance(expected, bool):
        return given == expected  # so 1 and 0 will do
    if type(given) is not type(expected):
        return False
    if isinstance(expected, float):
        return math.isclose(given, expected, rel_tol=tolerance, abs_tol=max(margin, 1e-9))
    return given == expected


def unfinished(given: Any) -> bool:
    """Whether a plain answer is still nothing, or `...`."""
    if isinstance(given, list):
        return bool(given) and all(map(unfinished, given))
    return given is None or given == plain(...)


def kind(value: Any) -> str:
    """What sort of plain value this is, in words."""
    if isinstance(value, list):
        return f"a list of {len(value)} values"
    return {float: "a number", bool: "True or False", str: "a word in quotes"}.get(type(value), "")


def shown(value: Any) -> str:
    """Short, and safe inside a Markdown code span."""
    if isinstance(value, np.ndarray):
        value = value[:9].tolist() if value.ndim else value.item()
    if isinstance(value, list | tuple):
        items = [shown(item) for item in value[:8]] + ["…"] * (len(value) > 8)
        return f"[{', '.join(items)}]"
    if isinstance(value, np.random.Generator):
        return "rng"
    return f"{value:.5g}" if isinstance(value, float) else one_line(brief(value))


def one_line(text: str) -> str:
    """Any text, made safe inside a Markdown code span."""
    return " ".join(text.replace("`", "'").split())[:300]
