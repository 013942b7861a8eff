"""Numbers as the explorers write them."""

import math


def rate(growth: float, digits: int = 4, *, signed: bool = False) -> str:
    """With a real minus sign, and never "−0.00"."""
    text = f"{round(growth, digits) + 0:{'+' if signed else ''}.{digits}f}"
    return text.replace("-", "−").replace("inf", "∞")


def decimals(value: float, digits: int) -> str:
    """A fixed number of decimals, or more where a small value would lose its second digit."""
    return f"{value:.2g}" if 0 < value < 10 ** (1 - digits) else f"{value:.{digits}f}"


def percent(share: float) -> str:
    """To two significant digits."""
    return f"{float(f'{100 * share:.2g}'):g}%"


def significant(value: float, digits: int = 3) -> str:
    """With its trailing zeros. An infinite threshold is "none"."""
    return f"{value:#.{digits}g}".rstrip(".") if math.isfinite(value) else "none"
