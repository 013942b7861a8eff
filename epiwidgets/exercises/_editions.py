"""Which exercises a lesson has, in each of its editions.

A lesson's module lists its first edition as `_EXERCISES`, and later ones as `_EDITION_2` and so
on. There, a name stands for that exercise of the edition before, as it was or `corrected`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .. import _checks
from .._course import lessons, module_of
from .._errors import InputError
from ._build import Build
from ._exercise import Exercise

Exercises = dict[str, Exercise | Build]


class _Correction(NamedTuple):
    name: str
    changes: dict[str, Any]


def corrected(name: str, /, **changes: Any) -> _Correction:
    """An exercise of the edition before, with other fields. `mistakes` add to those it had.

    A mistake that is given as None is dropped.
    """
    return _Correction(name, changes)


def editions_of(lesson: str) -> dict[int, Exercises]:
    """The exercises of each edition of one of the course's lessons, the oldest first."""
    module = vars(module_of(_checks.choice("lesson", lesson, lessons()), "exercises"))
    lists = {int(key[9:]): module[key] for key in module if key.startswith("_EDITION_")}
    if "_EXERCISES" in module:
        lists[1] = module["_EXERCISES"]
    editions: dict[int, Exercises] = {}
    before: Exercises = {}
    for number in sorted(lists):
        editions[number] = before = by_name([_resolved(entry, before) for entry in lists[number]])
    return editions


def _resolved(entry: Any, before: Exercises) -> Any:
    if isinstance(entry, str):
        return before[entry]
    if not isinstance(entry, _Correction):
        return entry
    old: Any = before[entry.name]
    mistakes = {**old.mistakes, **entry.changes.get("mistakes", {})}
    kept = {advice: mistake for advice, mistake in mistakes.items() if mistake is not None}
    return replace(old, **entry.changes | {"mistakes": kept})


def exercises_of(lesson: str, edition: int, own: Any = None) -> tuple[int, Exercises]:
    """The edition that is meant, and its exercises: a teacher's `own`, or else the course's."""
    edition = _checks.whole("edition", edition)
    if isinstance(own, Mapping) and lesson in own:  # as `grade` takes them
        own = own[lesson]
    if isinstance(own, Mapping):
        return edition, by_name(own[_checks.choice("edition", edition, own)])
    if own is not None:
        return edition, by_name(own)
    editions = editions_of(lesson)
    edition = max(edition, min(editions))  # a lesson that joined the course later starts there
    return edition, editions[_checks.choice("edition", edition, editions)]


def by_name(exercises: Any) -> Exercises:
    listed = exercises if isinstance(exercises, Sequence) else ()
    if not listed or not all(isinstance(one, Exercise | Build) for one in listed):
        raise InputError(
            f"exercises must be a list of Exercise or Build, not {_checks.brief(exercises)}"
        )
    names = [exercise.name for exercise in listed]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two exercises are named {twice[0]!r}: give each a name of its own")
    return dict(zip(names, listed, strict=True))
