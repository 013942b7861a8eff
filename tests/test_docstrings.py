"""Shift+Tab answers the question, for every public callable. Try one with `-k Name`."""

import dataclasses
import importlib
import inspect
import pkgutil
import re
import sys
from functools import cached_property

import pytest
from numpydoc.docscrape import NumpyDocString

import epiwidgets as ew
from epiwidgets import exercises, widgets

LONGEST_ANNOTATION = 60
LONGEST_DEFAULT = 40


def ours(thing):
    return (getattr(thing, "__module__", None) or "").startswith("epiwidgets.")


def exported():
    lessons = [
        importlib.import_module(f"{widgets.__name__}.{found.name}")
        for found in pkgutil.iter_modules(widgets.__path__)
        if not found.name.startswith("_")
    ]
    modules = [ew, ew.datasets, exercises, widgets, *lessons]
    things = [
        getattr(module, name) for module in modules for name in getattr(module, "__all__", ())
    ]
    # A lesson's prediction takes nothing, and an example would give its answer away.
    return [
        thing
        for thing in things
        if callable(thing) and ours(thing) and not thing.__name__.startswith("predict_")
    ]


def members(cls):
    """The public methods and properties that we wrote, each with the class that defines it."""
    for name in dir(cls):
        owner = next((base for base in cls.__mro__ if name in vars(base)), None)
        if name.startswith("_") or not ours(owner):
            continue
        member = getattr(owner, name, None)
        if inspect.isroutine(member) or isinstance(member, property):
            yield f"{owner.__name__}.{name}", member


def is_property(thing):
    return isinstance(thing, property | cached_property)


def returned(thing):
    """The package's classes that a callable's return annotation names."""
    thing = getattr(thing, "fget", None) or getattr(thing, "func", thing)
    words = re.findall(
        r"(?<![.\w])[A-Z]\w+", str(getattr(thing, "__annotations__", {}).get("return"))
    )
    modules = [sys.modules[thing.__module__]]  # its own first, as two may use one name
    modules += [module for name, module in sys.modules.items() if name.startswith("epiwidgets.")]
    for word in words:
        found = next((vars(module)[word] for module in modules if word in vars(module)), None)
        if inspect.isclass(found) and ours(found):
            yield found


def public():
    """By name: all that is exported, its methods, and the results that any of them return."""
    found, waiting = {}, [(thing.__name__, thing) for thing in EXPORTED]
    for name, thing in waiting:
        if found.get(name, thing) != thing:
            name = f"{thing.__module__}.{name}"
        if name not in found:
            found[name] = thing
            if inspect.isclass(thing):
                waiting += members(thing)
            else:
                waiting += [(result.__name__, result) for result in returned(thing)]
    return found


def entries(doc, *sections):
    """What these sections describe, by name. `a, b : float` describes two."""
    return {
        name.strip(" \\*"): entry
        for section in sections
        for entry in doc[section]
        for name in (entry.name or entry.type).split(",")
    }


def signature_faults(signature):
    parameters = signature.parameters.values()
    notes = [*(parameter.annotation for parameter in parameters), signature.return_annotation]
    for note in notes:
        if note is None or note is signature.empty:
            continue
        if not isinstance(note, str):
            yield "its file needs `from __future__ import annotations`, or aliases are spelled out"
        elif len(note) > LONGEST_ANNOTATION:
            yield f"the annotation {note} is too long: give it a name"
    for parameter in parameters:
        if len(repr(parameter.default)) > LONGEST_DEFAULT:
            yield f"the default of {parameter.name} is too long to read"


def faults(thing, *, made_by_users=True):
    """All that keeps a callable's help from being short and whole."""
    is_class = inspect.isclass(thing)
    text = inspect.cleandoc(thing.__doc__ or "") if is_class else inspect.getdoc(thing)
    if not text or (is_class and text.startswith(f"{thing.__name__}(")):  # a dataclass's own
        yield "it has no docstring"
    if is_property(thing) or (is_class and issubclass(thing, Exception)):
        return
    doc, signature = NumpyDocString(text or ""), inspect.signature(thing)
    yield from signature_faults(signature)
    names = [name for name in signature.parameters if name != "self"]
    described = entries(doc, "Parameters", "Other Parameters")
    if strangers := [name for name in described if name not in names]:
        yield f"Parameters lists {strangers}, which it does not take"
    if dataclasses.is_dataclass(thing):
        described |= entries(doc, "Attributes")
        inherited = getattr(thing.__base__, "__dataclass_fields__", ())
        names = [name for name in names if name not in inherited and not name.startswith("_")]
    if missing := [name for name in names if name not in described or not described[name].desc]:
        yield f"Parameters does not describe {missing}"
    gives = not is_class and signature.return_annotation not in (None, "None")
    if gives and not (doc["Returns"] or doc["Yields"]):
        yield "it has no Returns section"
    if made_by_users and not any(line.startswith(">>>") for line in doc["Examples"]):
        yield "it has no Examples section with a >>> line"


EXPORTED = exported()
PUBLIC = public()


@pytest.mark.parametrize("name", sorted(PUBLIC))
def test_help_is_short_and_whole(name):
    thing = PUBLIC[name]
    # The example of a result is that of the method that returns it.
    made_by_users = thing in EXPORTED or not inspect.isclass(thing)
    if found := dict.fromkeys(faults(thing, made_by_users=made_by_users)):
        pytest.fail(f"{name}: {'; '.join(found)}", pytrace=False)


def test_methods_results_and_explorers_are_all_found():
    wanted = {"allocate", "hospital", "grade", "Outbreak", "Model.simulate", "Rewiring.phase"}
    assert wanted | {"ActivityClasses.flu", "Fit", "PhaseDiagram.follow"} <= set(PUBLIC)


def test_each_kind_of_fault_is_caught():
    def careless(rate: float, size=tuple(range(50))) -> float:
        """Does something.

        Parameters
        ----------
        rate : float
        speed : float
            Since renamed.
        """

    found = "; ".join(faults(careless))
    for sign in (
        "__future__",
        "default of size",
        "['speed']",
        "['rate', 'size']",
        "Returns",
        ">>>",
    ):
        assert sign in found
