"""The ways in which cvxpy can be asked to solve a program."""

import warnings
from typing import Any

import cvxpy as cp

# Each way: the solver, the name of its time limit, and its settings.
WAYS: list[tuple[str, str, dict[str, Any]]] = [
    ("CLARABEL", "time_limit", {}),
    ("CLARABEL", "time_limit", {"max_step_fraction": 0.9, "equilibrate_enable": False}),
    ("CLARABEL", "time_limit", {"max_step_fraction": 0.7}),
    ("CLARABEL", "time_limit", {"max_step_fraction": 0.8, "min_switch_step_length": 0.001}),
    ("SCS", "time_limit_secs", {"eps": 1e-7}),
]
STALLED = "CLARABEL stalled"


def solve(problem: cp.Problem, way: int, seconds: float) -> str | None:
    """Solve in one of the `WAYS`. If that leaves nothing to read, say what happened."""
    solver, limit, settings = WAYS[way]
    try:
        with warnings.catch_warnings():
            # The plan is judged by its gap, so the solver's own doubts add nothing.
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            problem.solve(solver=solver, warm_start=False, **settings, **{limit: seconds})
    except cp.SolverError:
        return f"{solver} stalled"
    if problem.status not in cp.settings.SOLUTION_PRESENT:
        return f"{solver} ended as {problem.status!r}"
    return None
