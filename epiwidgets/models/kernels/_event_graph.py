"""Sums over the paths of a weighted graph without cycles, and how they depend on its links.

Links are listed by target, and a slot is the source of none until all links into it are listed.
"""

import numpy as np

from ._common import kernel


@kernel
def sum_paths(
    source: np.ndarray, target: np.ndarray, log_weight: np.ndarray, level: np.ndarray
) -> np.ndarray:
    """Fill in each target's `level`, the log of the sum that reaches it; give each link's share."""
    share = np.empty(len(source))
    first = 0
    while first < len(source):
        slot, last, top = target[first], first, -np.inf
        while last < len(source) and target[last] == slot:
            share[last] = log_weight[last] + level[source[last]]
            top = max(top, share[last])
            last += 1
        if last == first + 1:
            level[slot], share[first] = top, 1.0
        else:
            whole = 0.0
            for link in range(first, last):
                # Denormal numbers are a hundred times slower, and add nothing.
                share[link] = np.exp(share[link] - top) if share[link] > top - 50 else 0.0
                whole += share[link]
            for link in range(first, last):
                share[link] /= whole
            level[slot] = top + np.log(whole)
        first = last
    return share


@kernel
def pass_on(source: np.ndarray, target: np.ndarray, share: np.ndarray, amount: np.ndarray) -> None:
    """Each target takes its shares of its sources' `amount`: the derivative of `sum_paths`."""
    for link in range(len(source)):
        amount[target[link]] += share[link] * amount[source[link]]


@kernel
def pass_back(
    source: np.ndarray, target: np.ndarray, share: np.ndarray, amount: np.ndarray
) -> None:
    """Each target deals out its `amount` to its sources: the transpose of `pass_on`."""
    for link in range(len(source) - 1, -1, -1):
        dealt = share[link] * amount[target[link]]
        amount[source[link]] += dealt if abs(dealt) > 1e-200 else 0.0
