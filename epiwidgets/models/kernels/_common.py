"""What every kernel shares: its batch of runs, random numbers, recording and stopping."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic

_Function = TypeVar("_Function", bound=Callable[..., Any])

SUSCEPTIBLE, INFECTED, REMOVED = 0, 1, 2


def kernel(function: _Function) -> _Function:
    """Compile a loop that releases the GIL, so that plain threads can run it side by side."""
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def helper(function: _Function) -> _Function:
    """Compile a function for kernels to call. It must not allocate arrays.

    In return numba counts no references in it, which would cost more than a random number.
    """
    lean: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(error_model="numpy", forceinline=True, **lean)(function))


class Batch(NamedTuple):
    """The runs `first` to `last - 1` of a simulation, and the arrays that they fill."""

    first: int
    last: int
    key: np.uint64  # with a run's number, this fixes its random numbers
    n: int
    time: np.ndarray  # when to record
    pool: np.ndarray  # the nodes that may start infected
    seeds: int  # how many of them do
    prevalence: np.ndarray  # runs × times, zero at first
    recovered: np.ndarray  # likewise; has no rows unless recovery is for good
    states: np.ndarray  # times × nodes; has no rows unless one run is filmed
    done: np.ndarray  # times recorded so far, by run
    stop: np.ndarray  # another thread sets its one entry to end the work


@intrinsic
def _fresh_first(context: Any, flags: Any) -> Any:
    """flags[0], read from memory each time: a plain read could be hoisted out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return numba.int64(flags), generate


@helper
def stopped(batch: Batch) -> bool:
    return _fresh_first(batch.stop) != 0  # type: ignore[call-arg]


@helper
def start_stream(rng: np.ndarray, batch: Batch, run: int) -> None:
    """Seed the four words of `rng` for one run, by SplitMix64."""
    gamma = np.uint64(0x9E3779B97F4A7C15)
    for word in range(4):
        z = batch.key + gamma * np.uint64(4 * run + word + 1)
        z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        rng[word] = z ^ (z >> np.uint64(31))


@helper
def uniform(rng: np.ndarray) -> float:
    """A number in [0, 1), by Blackman and Vigna's xoshiro256+.

    A numpy Generator takes six times as long a draw, and cannot be seeded inside a kernel.
    """
    a, b, c, d = rng[0], rng[1], rng[2], rng[3]
    bits = a + d
    c ^= a
    d ^= b
    rng[0] = a ^ d
    rng[1] = b ^ c
    rng[2] = c ^ (b << np.uint64(17))
    rng[3] = (d << np.uint64(45)) | (d >> np.uint64(19))
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@helper
def below(rng: np.ndarray, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(rng) * count)


@helper
def waiting_time(rng: np.ndarray, rate: float) -> float:
    """The time to the next event of a Poisson process; infinite at rate 0."""
    return -np.log(1.0 - uniform(rng)) / rate if rate > 0 else np.inf


@helper
def skipped(rng: np.ndarray, log_miss: float) -> int:
    """Failures before the first success, where `log_miss` is log(1 - chance of success)."""
    if log_miss == 0:
        return 2**40
    return int(min(np.log(1.0 - uniform(rng)) / log_miss, 2.0**40))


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


@helper
def record(batch: Batch, run: int, index: int, infected: int, state: np.ndarray) -> None:
    """Store the state at `batch.time[index]`."""
    batch.prevalence[run, index] = infected / batch.n
    batch.done[run] = index + 1
    if len(batch.states):
        for node in range(batch.n):
            batch.states[index, node] = state[node]
