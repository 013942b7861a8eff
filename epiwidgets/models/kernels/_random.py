"""Random numbers for kernels. A numpy Generator is slower, and cannot be seeded inside one."""

import math
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from ._common import INFECTED, Batch, Whole, helper

Words = Any  # the four words of an `rng` as a tuple, which a tight loop can keep in registers

_NEVER = 2.0**40  # more trials than any simulation has

_LAYERS = 256
_TAIL = 7.697117470131049  # from here on, the lowest layer stands for the rest of the curve


def _ziggurat() -> np.ndarray:
    """The widths of a stack of equal areas that covers exp(−x) (Marsaglia and Tsang, 2000)."""
    widths, area = [_TAIL + 1, _TAIL], (_TAIL + 1) * math.exp(-_TAIL)
    while len(widths) < _LAYERS:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0.0])


_WIDTH = _ziggurat()
_FLOOR = np.exp(-_WIDTH)


@helper
def split_mix(key: np.uint64, index: Whole) -> np.uint64:
    """Term `index` of Steele, Lea and Flood's SplitMix64 sequence."""
    z = key + np.uint64(0x9E3779B97F4A7C15) * np.uint64(index)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@helper
def start_stream(rng: np.ndarray, batch: Batch, stream: int) -> None:
    """Seed the four words of `rng`. Each run has a stream, or several, of its own."""
    for word in range(4):
        rng[word] = split_mix(batch.key, 4 * stream + word + 1)


@helper
def next_bits(words: Words) -> tuple[np.uint64, Words]:
    """A step of Blackman and Vigna's xoshiro256+. The lowest three bits are weak."""
    a, b, c, d = words
    bits = a + d
    c ^= a
    d ^= b
    return bits, (
        a ^ d,
        b ^ c,
        c ^ (b << np.uint64(17)),
        (d << np.uint64(45)) | (d >> np.uint64(19)),
    )


@helper
def random_bits(rng: np.ndarray) -> np.uint64:
    bits, (rng[0], rng[1], rng[2], rng[3]) = next_bits((rng[0], rng[1], rng[2], rng[3]))
    return bits


@helper
def fraction(bits: np.uint64) -> float:
    return float(np.int64(bits >> np.uint64(11)) * 2.0**-53)


@helper
def uniform(rng: np.ndarray) -> float:
    """A number in [0, 1)."""
    return fraction(random_bits(rng))


@intrinsic
def _high_word(context: Any, one: Any, other: Any) -> Any:
    """The upper 64 bits of a product."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(word, wide) for word in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), ir.IntType(64))

    return numba.uint64(numba.uint64, numba.uint64), generate


@helper
def scaled(bits: np.uint64, count: Any) -> int:
    """The whole number from 0 to count - 1 that random bits stand for. The count is below 2³²."""
    # By way of uint32, the compiler knows that an index made of it is never negative.
    return np.int64(np.uint32(_high_word(bits, np.uint64(count))))  # type: ignore


@helper
def below(rng: np.ndarray, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return scaled(random_bits(rng), count)


@helper
def next_exponential(words: Words) -> tuple[float, Words]:
    """An exponential number with mean 1: the x of a random point under the curve exp(−x).

    The point is drawn from a random layer of the ziggurat. It mostly lies within the width of
    the layer above, and then costs no logarithm or power.
    """
    passed = 0.0
    while True:
        bits, words = next_bits(words)
        layer = int(np.int64(bits >> np.uint64(3))) & (_LAYERS - 1)
        x = fraction(bits) * _WIDTH[layer]
        if x < _WIDTH[layer + 1]:
            return passed + x, words
        if layer == 0:
            passed += _TAIL  # the tail has the shape of the whole
        else:
            bits, words = next_bits(words)
            if _FLOOR[layer] + fraction(bits) * (_FLOOR[layer + 1] - _FLOOR[layer]) < math.exp(-x):
                return passed + x, words


@helper
def exponential(rng: np.ndarray) -> float:
    x, (rng[0], rng[1], rng[2], rng[3]) = next_exponential((rng[0], rng[1], rng[2], rng[3]))
    return x


@helper
def waiting_time(rng: np.ndarray, rate: float) -> float:
    """The time to the next event of a Poisson process; infinite at rate 0."""
    return exponential(rng) / rate if rate > 0 else np.inf


@helper
def skipped(rng: np.ndarray, log_miss: float) -> int:
    """Failures before the first success, where `log_miss` is log(1 - chance of success)."""
    return int(min(waiting_time(rng, -log_miss), _NEVER))


@helper
def seed_infection(rng: np.ndarray, batch: Batch, state: np.ndarray, sick: np.ndarray) -> int:
    """Infect `batch.seeds` susceptible nodes of the pool (Floyd's sampling), listed in `sick`."""
    size = len(batch.pool)
    for count in range(batch.seeds):
        top = size - batch.seeds + count
        node = batch.pool[top if batch.seeds == size else below(rng, top + 1)]
        if state[node] == INFECTED:
            node = batch.pool[top]
        state[node] = INFECTED
        sick[count] = node
    return batch.seeds
