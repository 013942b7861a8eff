"""The pages of the API reference, which name what autodoc is to describe."""

import importlib
import inspect
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from types import ModuleType

import epiwidgets as ew
from epiwidgets._course import lessons, module_of
from epiwidgets.widgets import colors

# By the folder of the package that defines a name. Each kind of model has a page of its own.
_TOPICS = {
    "models": "All models, and their results",
    "control": "Immunization and plans",
    "data": "Contacts, networks and series",
    "widgets": "The explorer toolkit",
    "exercises": "Exercises and marking",
    "_errors": "Errors",
}


def public_names() -> dict[str, object]:
    """Every public object, under the path that a user imports it by."""
    modules = [ew, *(importlib.import_module(f"epiwidgets.{n}") for n in ("widgets", "exercises"))]
    modules += [module_of(lesson, "widgets") for lesson in lessons()]
    named = {f"{each.__name__}.{n}": getattr(each, n) for each in modules for n in each.__all__}
    return named | {colors.__name__: colors}


def pages() -> dict[str, str]:
    """The reStructuredText of each page by its name, in order."""
    public = public_names()
    topics: dict[str, list[str]] = defaultdict(list)
    models: dict[str, list[str]] = defaultdict(list)
    explorers: dict[str, list[str]] = defaultdict(list)
    for path, thing in public.items():
        home = getattr(thing, "__module__", None) or getattr(thing, "__name__", path)
        if path.count(".") == 3:
            explorers[path.rpartition(".")[0]].append(path)
        elif inspect.isclass(thing) and ew.Model in thing.__mro__[1:]:
            models[thing.__name__].append(path)
        else:
            inside = path if path.count(".") == 2 else home
            topics[inside.split(".")[1]].append(path)

    seen = dict(public)

    def entries(paths: list[str]) -> str:
        """These names, then the results that they return, which no one imports."""
        results = {}
        for kind in (kind for path in paths for kind in _returned(public[path], public)):
            if not _is_public(kind, seen):
                path = f"{kind.__module__}.{kind.__name__}"
                seen[path] = results[path] = kind
        return "".join(_entry(path, public | results) for path in [*paths, *results])

    found = {}
    for topic, title in _TOPICS.items():
        paths = topics.pop(topic)
        found[topic.strip("_")] = _heading(title, "=") + _table(paths, public) + entries(paths)
        if topic == "models":
            for name, paths in sorted(models.items()):
                found[name] = _heading(name, "=") + entries(sorted(paths, key=len))
    if topics:
        raise ew.InputError(f"the reference has no page for {dict(topics)}: add one to _TOPICS")
    found["explorers"] = _heading("The lessons' explorers", "=") + "".join(
        _heading(module.rpartition(".")[2], "-") + entries(paths)
        for module, paths in explorers.items()
    )
    return found


def _heading(title: str, line: str) -> str:
    return f"{title}\n{line * len(title)}\n\n"


def _table(paths: Iterable[str], public: dict[str, object]) -> str:
    rows = "".join(f"   ~{path}\n" for path in paths if callable(public[path]))
    return f".. currentmodule:: None\n\n.. autosummary::\n   :signatures: none\n\n{rows}\n"


def _entry(path: str, public: dict[str, object]) -> str:
    thing = public[path]
    module, _, name = path.rpartition(".")
    if isinstance(thing, ModuleType):
        functions = inspect.getmembers(thing, inspect.isfunction)
        own = [n for n, each in functions if each.__module__ == thing.__name__ and n[0] != "_"]
        members = ", ".join(getattr(thing, "__all__", own))
        return _heading(path, "-") + (
            f".. automodule:: {thing.__name__}\n   :members: {members}\n\n"
        )
    here = f".. currentmodule:: {module}\n\n"
    if not callable(thing):
        return f"{here}.. data:: {name}\n   :value: {thing!r}\n\n"
    if not inspect.isclass(thing):
        return f"{here}.. autofunction:: {name}\n\n"
    if thing.__name__ != name:
        return f"{here}.. class:: {name}\n\n   Another name for :class:`{thing.__name__}`.\n\n"
    options = ""
    if members := _members(thing, public):
        options += f"   :members: {', '.join(members)}\n   :undoc-members:\n"
    parent = next((base for base in thing.__mro__[1:] if _is_public(base, public)), None)
    if parent and not issubclass(thing, Exception):
        link = next(other for other, each in public.items() if each is parent)
        options += f"\n   It also has all that :class:`~{link}` has.\n"
    return f"{here}.. autoclass:: {name}\n{options}\n"


def _returned(thing: object, public: dict[str, object]) -> list[type]:
    """The package's classes that the return annotations of a function, or of a class, name."""
    calls = (
        [getattr(thing, n) for n in _members(thing, public)] if inspect.isclass(thing) else [thing]
    )
    kinds = []
    for call in filter(inspect.isroutine, calls):
        annotation = str(getattr(call, "__annotations__", {}).get("return"))
        for word in re.findall(r"\b[A-Z]\w+", annotation):
            kind = vars(sys.modules[call.__module__]).get(word)
            if inspect.isclass(kind) and kind.__module__.startswith("epiwidgets."):
                kinds.append(kind)
    return kinds


def _is_public(base: type, public: dict[str, object]) -> bool:
    return any(base is each for each in public.values())


def _members(owner: type, public: dict[str, object]) -> list[str]:
    """Its own methods and properties, and those of private bases, which have no page."""
    bases = [
        base
        for base in owner.__mro__
        if base is owner
        or (base.__module__.startswith("epiwidgets") and not _is_public(base, public))
    ]
    members = {name: each for base in bases for name, each in vars(base).items()}
    return sorted(n for n, each in members.items() if n[0] != "_" and hasattr(each, "__get__"))
