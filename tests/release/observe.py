"""How the package is looked at, both to pin a release and to hold later code to the pins."""

import argparse
import ast
import inspect
from collections.abc import Mapping

import ipywidgets
import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

import epiwidgets as ew
from epiwidgets.widgets import Explorer, Prediction

# Methods that need no argument, and draw nothing at random.
_QUESTIONS = """growth_rate threshold to_frame endemic_level band presence stationary_law
critical_ratio decay_bound endemic phase relative_error aggregate averaged_adjacency"""


def arguments(function):
    """[name, kind, default] for each parameter. The default is a repr, or None if required."""
    if isinstance(function, type) and issubclass(function, Exception):
        return []
    # An explorer's own constructor is hidden behind the `__new__` of every widget.
    signature = inspect.signature(function.__init__ if isinstance(function, type) else function)
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in signature.parameters.values()
        if each.name != "self"
    ]


def base_named(name):
    """The public class of this name that others are promised to derive from, if there is one."""
    public = getattr(ew, name) if name in ew.__all__ else None
    return {"Explorer": Explorer, "ValueError": ValueError}.get(name, public)


def members(thing):
    """Its public names, without those that a library's base class gives it."""
    kind = thing if isinstance(thing, type) else type(thing)
    foreign = [base for base in kind.__mro__ if not base.__module__.startswith("epiwidgets")]
    inherited = {name for base in foreign for name in dir(base)} - {"close"}
    return [name for name in dir(thing) if name[0] != "_" and name not in inherited]


def plain(value, like=None):
    """A value as JSON holds it. Of an object, only the fields that the pin `like` has."""
    if sparse.issparse(value):
        value = value.toarray()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, nx.Graph):
        links = sorted(sorted(map(str, link)) for link in value.edges)
        return {"nodes": plain(list(value)), "links": links}
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("list")
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, like[0] if like else None) for item in value]
    if value is None or isinstance(value, str | int | float):
        return value
    found = {name: getattr(value, name) for name in like or members(value)}
    return {
        name: plain(item, like and like[name]) for name, item in found.items() if not callable(item)
    }


def answers(thing):
    """What its methods without arguments give."""
    found = {name: getattr(thing, name, None) for name in _QUESTIONS.split()}
    return {
        name: plain(method())
        for name, method in found.items()
        if callable(method) and all(default for _, _, default in arguments(method))
    }


def flags(parser):
    """For each command, its positional arguments in order, and what each flag takes."""
    found = {"": parser}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            found |= action.choices
    return {name: _flags_of(command) for name, command in found.items()}


def _flags_of(command):
    actions = {str(place): each for place, each in enumerate(command._get_positional_actions())}
    actions |= {flag: each for each in command._actions for flag in each.option_strings}
    return {
        flag: {
            "required": action.required,
            "nargs": action.nargs,
            "default": str(action.default),
            "choices": sorted(action.choices or []),
        }
        for flag, action in actions.items()
    }


def accepted(control):
    """The values of a menu, or the two ends of a slider."""
    if isinstance(control, ipywidgets.Checkbox):
        return {"choices": [False, True]}
    if not hasattr(control, "options") and not hasattr(control, "min"):
        return {"choices": []}  # such as picks of nodes: only its name is pinned
    if hasattr(control, "options"):
        return {"choices": [repr(value) for value in control._options_values]}
    if isinstance(control, ipywidgets.FloatLogSlider):
        return {"ends": [control.base**control.min, control.base**control.max]}
    return {"ends": [control.min, control.max]}


def settings(explorer):
    """What `explorer.set` takes."""
    controls = {name: accepted(control) for name, control in explorer.controls.items()}
    return {"presets": explorer.presets, "settings": controls}


def run_cells(cells):
    """Run a notebook's code, and yield what each cell would show, with predictions uncovered."""
    scope = {"__name__": "__main__"}
    for number, source in enumerate(cells):
        code, name = ast.parse(source), f"<code cell {number}>"
        last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
        exec(compile(code, name, "exec"), scope)
        shown = last and eval(compile(ast.Expression(last.value), name, "eval"), scope)
        yield shown.explorer if isinstance(shown, Prediction) else shown
