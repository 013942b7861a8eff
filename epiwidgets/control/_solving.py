"""Runs a solver on a program, and tries again another way until an answer passes its check."""

import time
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import cvxpy as cp

from .._errors import SolverError
from ..models._running import current_stop

T = TypeVar("T")

# Each way: the solver, the name of its time limit, and its settings.
WAYS: list[tuple[str, str, dict[str, Any]]] = [
    ("CLARABEL", "time_limit", {}),
    ("CLARABEL", "time_limit", {"max_step_fraction": 0.9, "equilibrate_enable": False}),
    ("CLARABEL", "time_limit", {"max_step_fraction": 0.7}),
    ("CLARABEL", "time_limit", {"max_step_fraction": 0.8, "min_switch_step_length": 0.001}),
    ("SCS", "time_limit_secs", {"eps": 1e-7}),
]


def solve(problem: cp.Problem, checked: Callable[[], T | None], time_limit: float) -> T:
    """`checked` reads the solved variables, and returns None if they do not hold up."""
    deadline, outcomes = time.monotonic() + time_limit, []
    for solver, limit, settings in WAYS:
        current_stop().check()
        if (left := deadline - time.monotonic()) <= 0:
            break
        try:
            with warnings.catch_warnings():
                # The plan is checked anyway, so the solver's own doubts add nothing.
                warnings.filterwarnings("ignore", "Solution may be inaccurate")
                problem.solve(solver=solver, warm_start=False, **settings, **{limit: left})
        except cp.SolverError:
            outcomes.append(f"{solver} stalled")
            continue
        if time.monotonic() >= deadline and problem.status != cp.OPTIMAL:
            break
        if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            outcomes.append(f"{solver} ended as {problem.status!r}")
        elif (result := checked()) is None:
            outcomes.append(f"{solver} gave a plan that fell short of its promise")
        else:
            return result
    if time.monotonic() >= deadline:
        raise SolverError(
            f"no optimal plan was found within time_limit={time_limit:g} seconds: allow more "
            "time, use a smaller model, or settle for rule_of_thumb"
        )
    raise SolverError(
        f"no optimal plan was found ({'; '.join(outcomes)}): try levers with a shape nearer 1, "
        "or rates that differ less in size, or settle for rule_of_thumb"
    )
