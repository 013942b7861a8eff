"""What every kernel shares: how it is compiled, its batch of runs, recording and stopping."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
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
    return _fresh_first(batch.stop) != 0  # type: ignore[call-arg]


@helper
def record(batch: Batch, run: int, index: int, infected: int, state: np.ndarray) -> None:
    """Store the state at `batch.time[index]`."""
    batch.prevalence[run, index] = infected / batch.n
    batch.done[run] = index + 1
    if len(batch.states):
        for node in range(batch.n):
            batch.states[index, node] = state[node]
