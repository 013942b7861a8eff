"""What every kernel shares: how it is compiled, its batch of runs, recording and stopping."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

_Function = TypeVar("_Function", bound=Callable[..., Any])

Whole = Any  # an integer of any width: kernels choose theirs for speed

SUSCEPTIBLE, INFECTED = 0, 1  # the states of SIS; `Course` has the others
MOST_EVENTS = 1e11  # in one run: about half an hour


def kernel(function: _Function) -> _Function:
    """Compile a loop that releases the GIL, so that plain threads can run it side by side."""
    options: Any = {"error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(cache=True, nogil=True, **options)(function))


def helper(function: _Function) -> _Function:
    """Compile a function for kernels to call. It must not allocate arrays.

    In return numba counts no references in it, which would cost more than a random number.
    """
    lean: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(_Function, numba.njit(error_model="numpy", forceinline=True, **lean)(function))


class Batch(NamedTuple):
    """The runs `first` to `last - 1` of a simulation during one era, and the arrays they fill.

    An era lasts from one change of model to the next. Without changes there is only one.
    """

    first: int
    last: int
    key: np.uint64  # with a run's number, this fixes its random numbers in this era
    link_key: np.uint64  # the key of the era in which the links last started afresh
    n: int
    time: np.ndarray  # when to record
    start: float  # of the era
    until: float
    begin: int  # the era records at time[begin:end]
    end: int
    resumed: bool  # whether another era came before
    final: bool  # whether none comes after
    carried: np.ndarray  # from era to era, a row for each run from `first` on: the nodes' states
    carried_links: np.ndarray  # likewise, whatever the kernel knows of the links
    pool: np.ndarray  # the nodes that may start infected
    seeds: int  # how many of them do
    prevalence: np.ndarray  # runs × times, zero at first
    exposed: np.ndarray  # likewise, but without rows if the disease has no such state
    recovered: np.ndarray  # likewise
    cases: np.ndarray  # infections so far, by run
    times_ill: np.ndarray  # by node: in how many runs it was ever ill. Each thread has its own
    states: np.ndarray  # times × nodes; has no rows unless one run is filmed
    log: np.ndarray  # that run's first transmissions in continuous time: time, source, target
    done: np.ndarray  # times recorded so far, by run
    patience: float  # the events after which a run is asked how long it will take
    refused: np.ndarray  # its one entry is set if that is too long
    stop: np.ndarray  # another thread sets its one entry to end the work


@intrinsic
def _fresh_first(context: Any, flags: Any) -> Any:
    """flags[0], read from memory each time: a plain read could be hoisted out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return numba.int64(flags), generate


@intrinsic
def _prefetch(context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        options = [ir.IntType(32)(value) for value in (0, 3, 1)]  # to read, to keep, as data
        kind = ir.FunctionType(ir.VoidType(), [part.type for part in (address, *options)])
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind), [address, *options]
        )

    return numba.void(array, numba.int64), generate


# Asks the processor to start loading array[index]. It changes no result, whatever the index.
prefetch = cast(Callable[[np.ndarray, int], None], _prefetch)


@helper
def stopped(batch: Batch) -> bool:
    return (_fresh_first(batch.stop) | _fresh_first(batch.refused)) != 0  # type: ignore[call-arg]


@helper
def must_end(batch: Batch, events: float, now: float) -> bool:
    """Whether the work was stopped, or at its pace so far the run would pass `MOST_EVENTS`.

    Judging a run by its pace spares a long duration in which the epidemic ends early.
    """
    whole, so_far = batch.until - batch.start, now - batch.start
    if events > batch.patience and events * whole > MOST_EVENTS * so_far:
        batch.refused[0] = 1
    return stopped(batch)


def compact(values: np.ndarray) -> np.ndarray:
    """One value in place of many equal ones. On a large graph, time goes to fetching memory."""
    return values[:1].copy() if (values == values[:1]).all() else values


@helper
def lookup(values: np.ndarray, index: Whole) -> Any:
    """An entry of an array that may be `compact`."""
    return values[index if len(values) > 1 else 0]


@helper
def log_transmission(batch: Batch, case: int, now: float, source: Whole, target: Whole) -> None:
    if case < len(batch.log):
        batch.log[case, 0], batch.log[case, 1], batch.log[case, 2] = now, source, target


@helper
def record(batch: Batch, run: int, index: int, infected: int, state: np.ndarray) -> None:
    """Store the state at `batch.time[index]`."""
    batch.prevalence[run, index] = infected / batch.n
    batch.done[run] = index + 1
    if len(batch.states):
        for node in range(batch.n):
            batch.states[index, node] = state[node]
