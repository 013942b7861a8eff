"""Decisions that are taken while an outbreak unfolds, from the cases seen so far."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Seed, brief
from .._errors import InputError
from .._value import Value
from ..models._for_planning import disease
from ..models._running import current_stop
from ..models.replay import Replay
from ..models.replay._days import Days, steps_a_day

Policy = Callable[[np.ndarray, np.ndarray], Any]
Classes = Mapping[Any, Hashable] | None

_MOST_RECORDS = 20_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Played:
    """What happened in each run of a `Term`.

    Attributes
    ----------
    new_cases : ndarray
        Runs × days × classes: how many pupils became infectious. Day 0 includes the first cases.
    closed, vaccinated : ndarray
        Booleans of the same shape: the class stayed at home that day; it got its doses that day.
    days_lost : ndarray
        By run: the school days missed through closures, summed over pupils.
    spent : ndarray
        By run: how much of the budget went.
    over : ndarray
        By run: whether nobody is infected any more.
    """

    new_cases: np.ndarray
    closed: np.ndarray
    vaccinated: np.ndarray
    days_lost: np.ndarray
    spent: np.ndarray
    over: np.ndarray

    @property
    def cases(self) -> np.ndarray:
        """By run: how many pupils have fallen ill, the first cases included."""
        return self.new_cases.sum(axis=(1, 2))

    def __repr__(self) -> str:
        runs, days, _ = self.new_cases.shape
        means = f"{self.cases.mean():.1f} cases and {self.days_lost.mean():.0f} school days lost"
        return f"<Played: {runs:,} × {days} days, on average {means}>"


class Term(Value):
    """An outbreak in a school, against which classes can be closed or vaccinated day by day.

    The pupils of a closed class meet nobody. Closing a class costs 1 for each day on which the
    recording has contacts, so weekends are free. Each morning, vaccinations are paid for first
    and then closures, in the order of the classes. An order that the budget cannot meet lapses.

    Parameters
    ----------
    model : Replay
        On contacts that are timed in seconds, with a disease that leaves lasting immunity. Day 0
        begins with the recording's span.
    classes : dict, optional
        The class of each node. By default it is the part of the node's name before a hyphen, as
        in `datasets.school`.
    budget : float, default 60
        In days of closing one class.
    days : int, default 84
        The length of the term.
    unnoticed : int, default 7
        The days that pass before anyone acts.
    first_cases : int, default 4
        How many pupils, drawn at random, are infectious as day 0 begins. Nobody else brings the
        disease in.
    vaccine_cost : float, default 10
        For one class, in the budget's unit.
    vaccine_delay : int, default 7
        The days until a dose works.
    vaccine_efficacy : float, default 0.8
        The chance that it then makes a susceptible pupil immune.

    Attributes
    ----------
    names : tuple
        The classes, in the order that arrays by class follow.
    sizes : ndarray
        How many pupils each has.

    Examples
    --------
    >>> import math, epiwidgets as ew
    >>> flu = ew.Disease(latent=48, immunity=math.inf)
    >>> term = Term(ew.Replay(ew.datasets.school(), "1h", 0.08, 1 / 72, disease=flu))
    >>> term.names[:3], term.play(close=lambda cases, closed: True).days_lost
    (('1A', '1B', '2A'), array([1500]))
    """

    model: Replay
    classes: Mapping[Hashable, Hashable]
    budget: float
    days: int
    unnoticed: int
    first_cases: int
    vaccine_cost: float
    vaccine_delay: int
    vaccine_efficacy: float
    names: tuple[Hashable, ...]
    sizes: np.ndarray
    _room: np.ndarray  # by node: the position of its class

    def __init__(
        self,
        model: Replay,
        classes: Classes = None,
        budget: float = 60,
        days: int = 84,
        unnoticed: int = 7,
        first_cases: int = 4,
        vaccine_cost: float = 10,
        vaccine_delay: int = 7,
        vaccine_efficacy: float = 0.8,
    ) -> None:
        if not isinstance(model, Replay):
            raise InputError(f"model must be a Replay, not {brief(model)}")
        if disease(model).immunity < math.inf:
            raise InputError(
                f"the disease must leave lasting immunity, but it is {model.disease!r}: "
                "use 'SIR', or Disease(latent=..., immunity=math.inf)"
            )
        steps_a_day(model)
        classes = _class_of_each(model, classes)
        names = tuple(dict.fromkeys(classes.values()))
        room = np.array([names.index(name) for name in classes.values()])
        days = _checks.whole("days", days, 1, 10_000)
        self._keep(
            model=model,
            classes=classes,
            budget=_checks.number("budget", budget),
            days=days,
            unnoticed=_checks.whole("unnoticed", unnoticed, 0, days),
            first_cases=_checks.whole("first_cases", first_cases, 1, len(room)),
            vaccine_cost=_checks.number("vaccine_cost", vaccine_cost),
            vaccine_delay=_checks.whole("vaccine_delay", vaccine_delay, 0),
            vaccine_efficacy=_checks.probability("vaccine_efficacy", vaccine_efficacy),
            names=names,
            sizes=np.bincount(room),
            _room=room,
        )

    def play(
        self,
        close: Policy | None = None,
        vaccinate: Policy | None = None,
        runs: int = 1,
        seed: Seed = None,
        *,
        until: int | None = None,
        opening: Seed = None,
    ) -> Played:
        """Simulate the term under a policy. With one seed, no order alters the days before it.

        Parameters
        ----------
        close, vaccinate : function, optional
            Each is called every morning of every run, once the outbreak is noticed, with `cases`
            and `closed`. These are arrays, days so far × classes: the new cases, and whether the
            class was closed. It returns True or False for each class, or one for them all. A
            closure holds for that day, and a class is vaccinated only once.
        runs : int, default 1
            How many outbreaks.
        seed : int or numpy.random.Generator, optional
            Fixes the runs.
        until : int, optional
            Stop on the morning of this day. The default is the end of the term.
        opening : int, optional
            A seed for the unnoticed days, which all runs then share.

        Returns
        -------
        Played

        Examples
        --------
        >>> import epiwidgets as ew
        >>> term = Term(ew.Replay(ew.datasets.school(), "1h", 0.06, 1 / 72, disease="SIR"))
        >>> def after_a_case(cases, closed):
        ...     return cases[-3:].sum(axis=0) > 0
        >>> term.play(after_a_case, runs=20, seed=1).new_cases.shape
        (20, 84, 12)
        """
        for name, policy in {"close": close, "vaccinate": vaccinate}.items():
            if not (policy is None or callable(policy)):
                raise InputError(f"{name} must be a function (cases, closed), not {brief(policy)}")
        runs = _checks.whole("runs", runs)
        last = self.days if until is None else _checks.whole("until", until, 0, self.days)
        shape, n = (runs, last, len(self.names)), len(self._room)
        _checks.within_limit(
            "runs × (days × classes + pupils)",
            math.prod(shape) + runs * n,
            _MOST_RECORDS,
            "play fewer runs",
        )
        rng, stop, initial = _checks.generator(seed), current_stop(), self.first_cases / n
        school = Days(self.model, runs, initial, rng)
        shared = school if opening is None else Days(self.model, 1, initial, opening)
        works = rng.random((runs, n)) < self.vaccine_efficacy
        new_cases = np.zeros(shape, int)
        closed, vaccinated = np.zeros(shape, bool), np.zeros(shape, bool)
        spent, lost = np.zeros(runs), np.zeros(runs, int)
        seen = np.zeros((runs, len(self.names)))

        def afford(wanted: np.ndarray, price: float) -> np.ndarray:
            granted = wanted & (spent[:, None] + price * wanted.cumsum(axis=1) <= self.budget)
            spent[:] += price * granted.sum(axis=1)
            return granted

        for day in range(last):
            stop.check()
            if day < self.unnoticed:
                shared.advance(np.zeros(shared.states.shape, bool))
                school.follow(shared)
            else:
                past = new_cases[:, :day], closed[:, :day]
                wanted = _orders("vaccinate", vaccinate, *past) & ~vaccinated.any(axis=1)
                vaccinated[:, day] = afford(wanted, self.vaccine_cost)
                closed[:, day] = afford(_orders("close", close, *past), school.has_contacts)
                lost += school.has_contacts * (closed[:, day] @ self.sizes)
                if day >= self.vaccine_delay:
                    school.protect(vaccinated[:, day - self.vaccine_delay, self._room] & works)
                school.advance(closed[:, day, self._room])
            so_far = self._by_class(school.fallen_ill)
            new_cases[:, day], seen = so_far - seen, so_far
        return Played(new_cases, closed, vaccinated, lost, spent, school.over)

    def _by_class(self, mask: np.ndarray) -> np.ndarray:
        """How many of each class are in each row of a mask by node."""
        return mask @ np.eye(len(self.names))[self._room]


def _orders(name: str, policy: Policy | None, cases: np.ndarray, closed: np.ndarray) -> np.ndarray:
    """Runs × classes: what a policy asks for this morning."""
    runs, _, classes = cases.shape
    orders = np.zeros((runs, classes), bool)
    cases.flags.writeable = closed.flags.writeable = False  # views: a policy cannot edit the past
    for run in range(runs) if policy else ():
        answer = np.asarray(policy(cases[run], closed[run]))  # type: ignore[misc]
        if answer.dtype != bool or answer.shape not in {(), (classes,)}:
            raise InputError(
                f"{name} must return True or False, once or for each of the {classes} classes, "
                f"not {brief(answer.tolist())}"
            )
        orders[run] = answer
    return orders


def _class_of_each(model: Replay, classes: Classes) -> dict[Hashable, Hashable]:
    if classes is None:
        if odd := [node for node in model.nodes if not (isinstance(node, str) and "-" in node)]:
            raise InputError(
                f"the class of {brief(odd[0])} cannot be read from its name, as that of '3B-07' "
                "can: give classes={node: class, ...}"
            )
        return {node: str(node).partition("-")[0] for node in model.nodes}
    if not hasattr(classes, "items"):
        raise InputError(f"classes must be a dict from node to class, not {brief(classes)}")
    given = _checks.labeled("classes", classes)
    if missing := [node for node in model.nodes if given.get(node) is None]:
        raise InputError(f"classes needs a class for every node, and lacks {brief(missing)}")
    return {node: given[node] for node in model.nodes}
