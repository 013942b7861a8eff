"""A few moment equations in place of one equation for each class."""

from __future__ import annotations

import numpy as np

from ...models.activity_classes import ActivityClasses
from ...models.activity_classes._equations import closure_shape
from .. import Axis, Cursor, Explorer, Line, Plot, Points, Rule, slider
from ..colors import GRAY, PURPLE, THEORY
from . import _cases
from ._cases import POINTS


class FewEquations(Explorer):
    """Who is infected at one time, and how well `moment_equations` of low order keep up."""

    def __init__(self, model: ActivityClasses | None = None) -> None:
        model = _cases.flu_or(model)
        unit = _cases.time_unit(model)
        self._duration = 60 * unit
        classes = Plot(
            Axis("activity a", 0), Axis("fraction of the class infected", 0, 1), "Who is infected"
        )
        self._classes = Points(classes, "classes", THEORY, size=22)
        self._overall = Rule(classes, "whole population, x", GRAY, "dashed", 1.5)
        self._pretended = Line(classes, "what the closure pretends", PURPLE, width=3)
        self._course = _cases.course_plot(self._duration, "How many are infected")
        self._few = Line(self._course, "moment equations", PURPLE, width=3)
        self._all = Line(self._course, "class equations", THEORY, "dashed")
        self._now = Cursor(self._course, "your t")
        distinct = len(np.unique(model.activity[model.shares > 0]))
        super().__init__(
            "Can a few equations do the work of all the classes?",
            model,
            {
                "time": slider("time t", 15 * unit, 0, self._duration, unit / 2),
                "order": slider("number of moment equations", 1, 1, min(distinct, 4), 1),
            },
            [classes, self._course],
        )

    def draw(self) -> str:
        model, time, order = self.model, self.value("time"), self.value("order")
        _cases.name_time(model, self._course)
        now = model.mean_field(time, points=2)
        overall, by_class = now.prevalence[-1], now.by_class[:, -1]
        self._classes.set(model.activity, by_class)
        activities = np.linspace(0, model.activity.max(), 60)
        self._pretended.set(activities, closure_shape(model._classes, by_class, order)(activities))
        self._overall.at(y=overall)
        self._now.at(x=time)
        full = model.mean_field(self._duration, points=POINTS)
        few = model.moment_equations(self._duration, order=order, points=POINTS)
        self._all.set(full.time, full.prevalence)
        self._few.set(few.time, few.prevalence)
        gap = 100 * abs(few.prevalence - full.prevalence).max()
        off = f"up to {gap:.{1 if gap > 1 else 2}f}" if gap >= 0.01 else "less than 0.01"
        return (
            f"At t = {time:g}, {overall:.0%} of all nodes are infected, and "
            f"{by_class[model.activity.argmax()]:.0%} of the most active. With {order} "
            f"equation{'s' * (order > 1)}, the curve is off by {off} percentage points."
        )
