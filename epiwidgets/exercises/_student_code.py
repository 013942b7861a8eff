"""Calls a student's function, and explains a failure in terms of their own lines."""

import ast
import copy
import ctypes
import inspect
import linecache
import textwrap
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._answers import one_line, shown

MOST_SECONDS = 20.0  # for one call
RETURNS_NOTHING = "Your function returns nothing: finish it, and end it with `return`."


class Endless(BaseException):
    """A call took too long. It is no `Exception`, so that a student's `except` lets it pass."""


class Watched:
    """A function that gets copies of its arguments, and whose last call is remembered."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.arguments: tuple[Any, ...] = ()
        self.result: Any = None
        self._began: tuple[float, float] | None = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        self.arguments = (*arguments, *keywords.values())
        shared = {id(one): one for one in self.arguments if isinstance(one, np.random.Generator)}
        arguments, keywords = copy.deepcopy((arguments, keywords), shared)
        self._began = _clocks()
        try:
            self.result = self.function(*arguments, **keywords)
        finally:
            self._began = None
        return self.result

    @contextmanager
    def time_limit(self) -> Iterator[None]:
        """Inside this, a call that does not end raises `Endless`."""
        done, caller = threading.Event(), ctypes.c_ulong(threading.get_ident())

        def watch() -> None:
            while not done.wait(MOST_SECONDS / 20):
                # Both clocks must agree: a busy machine inflates one, and other threads the other.
                if (began := self._began) and min(np.subtract(_clocks(), began)) > MOST_SECONDS:
                    # Signals would serve neither Windows nor a kernel's subshell threads.
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(caller, ctypes.py_object(Endless))
                    return

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def explain(self, error: BaseException) -> str:
        """What went wrong in the last call, or in the use of its result, as Markdown."""
        said = one_line(f"{type(error).__name__}: {error}")
        given = one_line(", ".join(map(shown, self.arguments)))
        frames = list(traceback.walk_tb(error.__traceback__))
        calls = [i for i, (frame, _) in enumerate(frames) if frame.f_code is _CALL]
        # A function that theirs has returned fails outside the call, but in their own lines.
        nested = f"{getattr(self.function, '__qualname__', '')}.<locals>."
        inner = [i for i, (f, _) in enumerate(frames) if f.f_code.co_qualname.startswith(nested)]
        calls = calls or [i - 1 for i in inner]
        if not calls and self.result is None:
            return RETURNS_NOTHING
        if not calls:
            return (
                f"Given `{given}`, your function returns `{one_line(shown(self.result))}`, which "
                f"is not of the form that the question asks for (`{said}`)."
            )
        inside, where = frames[calls[0] + 1 :], ""
        if inside:  # the last line of their own, and not one deep in a library
            theirs = inside[0][0].f_globals
            frame, number = [entry for entry in inside if entry[0].f_globals is theirs][-1]
            line = one_line(linecache.getline(frame.f_code.co_filename, number))
            where = f" in line {number}" + (f", `{line}`" if line else "")
        called = f" It was given `{given}`." if given else ""
        if isinstance(error, Endless):
            return (
                f"Your function was stopped after {MOST_SECONDS:g} seconds{where}. "
                f"Does each loop come to an end?{called}"
            )
        return f"Your function raised `{said}`{where}.{called}"


_CALL = Watched.__call__.__code__


def _clocks() -> tuple[float, float]:
    return time.monotonic(), time.process_time()


def run(code: str) -> Any:
    """The `answer` that a worked solution sets."""
    namespace: dict[str, Any] = {}
    exec(textwrap.dedent(code), namespace)
    return namespace["answer"]


def is_untouched(function: Callable[..., Any], scaffold: str) -> bool:
    """Whether a function, and any helpers that the scaffold has, are as they were handed out."""
    tree = ast.parse(textwrap.dedent(scaffold))
    handed_out = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
    name = getattr(function, "__name__", "")
    theirs = getattr(function, "__globals__", {}) | {name: function}
    return name in handed_out and all(
        (found := _definition(theirs.get(name))) and ast.dump(found) == ast.dump(node)
        for name, node in handed_out.items()
    )


def first_gap(function: Callable[..., Any]) -> int | None:
    """The number of the first line of a function in which `...` still stands for code."""
    if not (definition := _definition(function)):
        return None
    nodes = list(ast.walk(definition))
    indices = {id(n) for s in nodes if isinstance(s, ast.Subscript) for n in ast.walk(s.slice)}
    lines = [
        node.lineno
        for node in nodes
        if isinstance(node, ast.Constant) and node.value is ... and id(node) not in indices
    ]
    return inspect.unwrap(function).__code__.co_firstlineno + min(lines) - 1 if lines else None


def _definition(function: Any) -> ast.FunctionDef | None:
    try:
        node = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0]
    except (OSError, TypeError, SyntaxError):
        return None
    return node if isinstance(node, ast.FunctionDef) else None
