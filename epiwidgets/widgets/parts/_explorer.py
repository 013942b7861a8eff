"""The frame of every explorer: controls, presets, a sentence, plots, progress and export."""

from __future__ import annotations

import base64
import inspect
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Self

import ipywidgets
import numpy as np
import pandas as pd

from ... import _checks
from ..._csv import csv_bytes
from ..._errors import EpiwidgetsError, InputError
from ..._files import write_new
from ...models.base import Model
from . import _export
from ._controls import button, is_slider, label_of, mean_of, menu, move, row, stops_of, written
from ._jobs import Job
from ._lifetime import parts_of, replace_earlier
from ._movie import Player
from ._own_model import changed_parameters
from ._plot import Plot, plots_a_row
from ._theme import STYLE

_OPENING, _CUSTOM = "Opening view", "Your own setting"
_HELP = """

Parameters
----------
model : Model, optional
    Your own, in place of the lesson's. If the explorer has to change a parameter of it, it says
    so under its title.

Examples
--------
>>> explorer = {name}()  # doctest: +SKIP
>>> explorer.settings, explorer.model  # doctest: +SKIP
"""


class _NotesGivenModel(ipywidgets.VBox):
    """A subclass may adapt the student's model before passing it on, so it is noted here."""

    _given: Model | None

    def __new__(cls, *arguments: Any, **named: Any) -> Self:
        explorer = super().__new__(cls, *arguments, **named)
        models = (each for each in (*arguments, *named.values()) if isinstance(each, Model))
        explorer._given = next(models, None)
        return explorer


class Explorer(_NotesGivenModel):
    """A live picture that answers one question.

    A subclass builds its plots, implements `draw`, and calls this constructor, which draws the
    first view. An error shows inside the widget. Without a kernel, it shows a still picture.

    Parameters
    ----------
    title : str
        The question that it answers.
    model : Model or None
        The opening model. A control named after one of its parameters sets that parameter.
    controls : dict
        A `slider`, `menu` or other control under each setting's name, the most telling first.
    plots : list of Plot
        In reading order.
    jobs : list of Job
        Slow work that streams in behind `draw`.
    presets : dict, optional
        For each name, values of controls and perhaps another "model". The other controls return to
        their opening values. A "caption" follows the name in the menu.
    extras : list of widgets
        Shown under the controls, such as a `Movie`'s player.
    buttons : dict, optional
        For each label, a function without arguments.

    Attributes
    ----------
    base : Model
        The model before the controls change it.
    controls : dict
        The controls, by name.
    plots, jobs : list
        As given.

    Examples
    --------
    >>> import networkx as nx, epiwidgets as ew
    >>> from epiwidgets.widgets import Axis, Explorer, Plot, Points, slider
    >>> class Growth(Explorer):
    ...     def __init__(self, model):
    ...         plot = Plot(Axis("infection rate β", 0, 1), Axis("growth rate g", -1, 1))
    ...         self.point = Points(plot, "your setting")
    ...         controls = {"infection": slider("infection rate β", 0.2, 0, 1, 0.05)}
    ...         super().__init__("Does it grow?", model, controls, [plot])
    ...     def draw(self):
    ...         growth = self.model.growth_rate()
    ...         self.point.set(self.value("infection"), growth)
    ...         return f"g = {growth:.2f}."
    >>> Growth(ew.Static(nx.cycle_graph(5), 0.2, 1)).set(infection=0.75)
    Does it grow?
    g = 0.50.
    """

    base: Any

    def __init_subclass__(cls, **options: Any) -> None:
        """Complete the help of an explorer that takes only a model, as the lessons' do."""
        super().__init_subclass__(**options)
        takes = list(inspect.signature(cls.__init__).parameters)
        if cls.__doc__ and takes == ["self", "model"] and "Parameters\n" not in cls.__doc__:
            cls.__doc__ = inspect.cleandoc(cls.__doc__) + _HELP.format(name=cls.__name__)

    def __init__(
        self,
        title: str,
        model: Model | None,
        controls: Mapping[str, ipywidgets.ValueWidget],
        plots: Sequence[Plot],
        *,
        jobs: Sequence[Job] = (),
        presets: Mapping[str, Mapping[str, Any]] | None = None,
        extras: Sequence[ipywidgets.Widget] = (),
        buttons: Mapping[str, Callable[[], object]] | None = None,
    ) -> None:
        for name, control in controls.items():
            if not isinstance(control, ipywidgets.ValueWidget):
                raise InputError(
                    f"controls[{name!r}] must be a slider, menu or switch, "
                    f"not {_checks.brief(control)}"
                )
        self._title, self.base, self.controls = title, model, dict(controls)
        self.plots, self.jobs = list(plots), list(jobs)
        self._sentence, self._failure, self._moving = "", list[Exception](), False
        opening = {"model": model} | self.settings
        self._presets = {
            name: opening | dict(values)
            for name, values in {_OPENING: {}, **(presets or {})}.items()
        }
        shown = {
            f"{name}: {values.pop('caption')}" if "caption" in values else name: name
            for name, values in self._presets.items()
        }
        self._preset = menu("preset", shown | {_CUSTOM: _CUSTOM}) if presets else None
        super().__init__(self._assemble(extras, buttons or {}))
        self.add_class("ew-frame").add_class("ew-explorer")
        replace_earlier(self)
        for name, control in controls.items():
            control.observe(partial(self._moved, name), "value")
        if self._preset:
            self._preset.observe(lambda change: self._preset_chosen(change.new), "value")
        for job in jobs:
            job._report = self._report
        for part in [*plots, *extras]:
            if isinstance(part, Plot | Player):
                part._fail = self._fail
        # Run All keeps the kernel too busy for background work, so the first view cannot wait.
        self._refresh(wait=True, by_hand=False)
        self._admit_changes()

    @property
    def model(self) -> Any:
        """The model as the controls now stand."""
        if self.base is None:
            return None
        changes = {}
        for name, present in self.base._arguments().items():
            if name in self.controls and (wanted := self.value(name)) != mean_of(present):
                # A rate that differs between nodes keeps its pattern.
                patterned = np.ndim(present) and present.any()
                changes[name] = present * (wanted / present.mean()) if patterned else wanted
        return self.base.replace(**changes) if changes else self.base

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control, under the name that `set` takes."""
        return {name: control.value for name, control in self.controls.items()}

    @property
    def presets(self) -> list[str]:
        """The names that `set(preset=...)` takes."""
        return list(self._presets)

    @property
    def summary(self) -> str:
        """The sentences that state the result, or the error shown in their place."""
        if error := self._error():
            kind = "" if isinstance(error, EpiwidgetsError) else f"{type(error).__name__}: "
            return f"This setting cannot be shown. {kind}{error}"
        notes = [job.task.note for job in self.jobs if job.task]
        text = " ".join(filter(None, [self._sentence, *notes]))
        return re.sub(r"(?<![^\s(])-(?=\d)", "−", text)  # a real minus sign

    def set(self, preset: str | None = None, **settings: Any) -> Self:
        """Choose a preset, move controls, or both, and wait for the picture.

        Parameters
        ----------
        preset : str, optional
            One of `presets`.
        **settings
            A value for any name in `settings`. A slider's range grows to hold it.

        Returns
        -------
        Explorer
            This one, so that a cell shows it.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.set(infection=0.6).model.infection
        0.6
        """
        self._apply(settings, preset, wait=True)
        return self

    def move(self, **settings: Any) -> None:
        """Move controls as a hand would, from a click or a button: the jobs go on in the
        background.

        Parameters
        ----------
        **settings
            A value for any name in `settings`.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.move(run=2)
        """
        self._apply(settings)

    def refresh(self, *, jobs: bool | Sequence[Job] = True, wait: bool = False) -> None:
        """Draw again, after something other than a control has changed.

        Parameters
        ----------
        jobs : bool or list of Job
            The jobs to start again: all, none, or those listed.
        wait : bool
            Return only when they have finished.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.refresh(jobs=False)
        """
        for job in [] if isinstance(jobs, bool) else jobs:
            job._reset()
        self._refresh(None if jobs is True else [], wait=wait, by_hand=False)

    def rebase(
        self, model: Model, menus: Mapping[str, Mapping[str, Any]] | None = None, **settings: Any
    ) -> None:
        """Make another model the opening view, as when a file has been uploaded.

        Parameters
        ----------
        model : Model
            The new `base`.
        menus : dict, optional
            New options for menus, by name. Each maps what is shown to a value.
        **settings
            New opening values of controls.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.rebase(explorer.base.replace(recovery=2), recovery=2)
        """
        self._presets[_OPENING] |= {"model": model, **settings}
        self._moving = True
        for name, options in (menus or {}).items():
            self.controls[name].options = list(options.items())
        self._moving = False
        self._apply(settings, base=model)

    def to_frame(self) -> pd.DataFrame:
        """Everything that is drawn, with a row for each point.

        Returns
        -------
        pandas.DataFrame
            The columns `plot`, `series`, `x_axis`, `y_axis`, `x` and `y`, and where they apply
            `y_high`, `value` and the `node`'s name.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> "one simulated run" in set(explorer.to_frame().series)
        True
        """
        return _export.table(self._shown_plots())

    def save_csv(self, path: str | Path) -> None:
        """Write `to_frame()` to a new file.

        Parameters
        ----------
        path : str or Path
            No file is overwritten.

        Examples
        --------
        >>> explorer.save_csv("outbreak.csv")  # doctest: +SKIP
        """
        write_new(Path(path), csv_bytes(self.to_frame()))

    def close(self) -> None:
        """Stop all work, and free every widget inside. Running its cell again does this.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.close()
        """
        if getattr(self, "comm", None) is not None:
            for job in self.jobs:
                job._close()
            axes = [(plot.x.widget, plot.y.widget) for plot in self.plots]  # hidden ones too
            inner = list(parts_of([self, axes]))[1:]
            super().close()
            for widget in inner:
                widget.close()

    def __repr__(self) -> str:
        return f"{self._title}\n{self.summary}"

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return super()._repr_mimebundle_(**options) | {
            "text/plain": repr(self),
            "image/png": base64.b64encode(self._still()).decode(),
        }

    def _still(self) -> bytes:
        return _export.still(self._title, self.summary, self._shown_plots())

    def _first_slider(self) -> tuple[str, str, dict[float, str]] | None:
        """Its name, its label, and each value that it can take, with the text that it shows."""
        for name, control in self.controls.items():
            if is_slider(control):
                stops = {value: written(control, value) for value in stops_of(control)}
                return name, label_of(control), stops
        return None

    def draw(self) -> str:
        """Draw whatever follows a control at once. A subclass implements this.

        Returns
        -------
        str
            The sentence that states the result.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.draw().startswith("This run")
        True
        """
        return ""

    def _open_here(self) -> None:
        """Make the present setting the opening view, where the student has not chosen it."""
        self._presets[_OPENING] = {"model": self.base} | self.settings
        if self._preset and self._preset.value == _CUSTOM:
            self._moving = True
            self._preset.value = _OPENING
            self._moving = False

    def _admit_changes(self) -> None:
        """Say so under the title if the first view is not of the very model that was given."""
        if self._given is None or self._failure:
            return
        if names := ", ".join(changed_parameters(self._given, self.model)):
            had, has = len(self._given.nodes), len(self.model.nodes)
            size = f" ({has:,} nodes in place of {had:,})" if has != had else ""
            self._heading.value += (
                f"<div>Changed from your model to suit this explorer: {names}{size}. "
                "Its <code>.model</code> gives what is shown.</div>"
            )

    def _shown_plots(self) -> Sequence[Plot]:
        """None if drawing failed, since the plots then hold the setting before."""
        return [] if self._failure else self.plots

    def value(self, name: str) -> Any:
        """Where one control stands.

        Parameters
        ----------
        name : str
            Its name in `controls`.

        Returns
        -------
        object
            Its value.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.value("infection")
        0.4
        """
        return self.controls[_checks.choice("a setting", name, self.controls)].value

    def guarded(self, action: Callable[..., object]) -> Callable[..., None]:
        """Wrap the callback of a widget of your own, so that its error shows in the explorer.

        Parameters
        ----------
        action : function
            The callback. Those of `buttons` and of clicks on plots need no wrapping.

        Returns
        -------
        function
            It takes the same arguments.

        Examples
        --------
        >>> from epiwidgets.widgets.start_here import Outbreak
        >>> explorer = Outbreak()
        >>> explorer.guarded(lambda: 1 / 0)()
        >>> explorer.summary
        'This setting cannot be shown. ZeroDivisionError: division by zero'
        """

        def guarded(*arguments: Any) -> None:
            try:
                action(*arguments)
            except Exception as error:
                self._fail(error)

        return guarded

    def _apply(
        self,
        settings: Mapping[str, Any],
        preset: str | None = None,
        *,
        wait: bool = False,
        base: Model | None = None,
    ) -> None:
        """Move several controls, and draw once."""
        for name in settings:
            _checks.choice("a setting", name, self.controls)
        start = self._presets[_checks.choice("preset", preset, self._presets)] if preset else {}
        values = start | dict(settings)
        former, before = self.base, self.settings
        self.base = values.pop("model", former if base is None else base)
        self._moving = True
        try:
            # Sliders first: a budget decides how many nodes may be picked.
            for name in sorted(values, key=lambda name: not is_slider(self.controls[name])):
                move(self.controls[name], values[name])
            if preset and self._preset:
                self._preset.value = preset
        finally:
            self._moving = False
            moved = [name for name, value in self.settings.items() if value != before[name]]
            self._refresh(moved if self.base is former else None, wait=wait, by_hand=bool(settings))

    def _moved(self, name: str, _: object) -> None:
        if not self._moving:
            self._refresh([name])

    def _begin(self, job: Job, _: object) -> None:
        job._start(asked=True)
        self._report()

    def _preset_chosen(self, name: str) -> None:
        if name != _CUSTOM and not self._moving:
            self.guarded(self._apply)({}, name)

    def _refresh(
        self, moved: Collection[str] | None = None, *, wait: bool = False, by_hand: bool = True
    ) -> None:
        """Draw again, and restart the jobs that depend on what has `moved` (None: all jobs)."""
        if by_hand and self._preset:
            self._preset.value = _CUSTOM
        self._download.value = ""
        for job in self.jobs:
            if moved is None or (moved if job.depends is None else set(moved) & set(job.depends)):
                job._reset()
        self._failure.clear()
        try:
            self._sentence = self.draw() or ""
        except Exception as error:
            self._fail(error)
            return
        for job in self.jobs:
            if job.state == "idle" and job.automatic:
                job._start(wait=wait)
        self._report()

    def _fail(self, error: Exception) -> None:
        self._failure[:] = [error]
        self._report()

    def _error(self) -> Exception | None:
        return next(filter(None, [*self._failure, *(job.error for job in self.jobs)]), None)

    def _assemble(
        self, extras: Sequence[ipywidgets.Widget], buttons: Mapping[str, Callable[[], object]]
    ) -> list[ipywidgets.Widget]:
        self._heading = ipywidgets.HTML(f'{STYLE}<div class="ew-title">{escape(self._title)}</div>')
        self._result, self._download = ipywidgets.HTML(), ipywidgets.HTML()
        self._bar = ipywidgets.FloatProgress(max=1, layout={"visibility": "hidden"})
        self._cancel, save = button("Cancel"), button("Save data as CSV")
        self._cancel.on_click(self.guarded(self._cancel_or_resume))
        save.on_click(self.guarded(self._offer_csv))
        starters = []
        for job in filter(lambda job: job.button, self.jobs):
            starters.append(button(job.button))
            starters[-1].button_style = "primary"
            starters[-1].on_click(self.guarded(partial(self._begin, job)))
        actions = [button(label) for label in buttons]
        for each, action in zip(actions, buttons.values(), strict=True):
            each.on_click(self.guarded(lambda _, action=action: action()))
        plots = ipywidgets.HBox([plot.widget for plot in self.plots]).add_class("ew-plots")
        if plots_a_row(self.plots) == 3:
            plots.add_class("ew-threes")
        controls = [*filter(None, [self._preset]), *self.controls.values()]
        return [
            self._heading,
            ipywidgets.GridBox(controls).add_class("ew-controls"),
            *extras,
            *([row(*actions)] if actions else []),
            self._result,
            plots,
            row(*starters, save, self._download, self._bar, self._cancel),
        ]

    def _report(self) -> None:
        """Show the sentence, or the error, and how far the jobs have come."""
        running = [job.task for job in self.jobs if job.task and job.state == "running"]
        cancelled = not running and any(job.state == "cancelled" for job in self.jobs)
        text = self.summary + (" Cancelled: the picture is incomplete." if cancelled else "")
        kind = "ew-error" if self._error() else "ew-result"
        self._result.value = f'<div class="{kind}" role="status">{escape(text)}</div>'
        (self.remove_class if self._shown_plots() else self.add_class)("ew-failed")
        self._bar.value = min((task.progress for task in running), default=0)
        self._bar.layout.visibility = "visible" if running else "hidden"
        self._cancel.description = "Run again" if cancelled else "Cancel"
        self._cancel.layout.visibility = "visible" if running or cancelled else "hidden"

    def _cancel_or_resume(self, _: object) -> None:
        resume = self._cancel.description != "Cancel"
        for job in self.jobs:
            if resume:
                job._resume()
            else:
                job._cancel()
        self._report()

    def _offer_csv(self, _: object) -> None:
        # A link saves to the student's own computer, even when the kernel runs on Binder.
        content = base64.b64encode(csv_bytes(self.to_frame())).decode()
        name = f"{type(self).__name__}.csv"
        self._download.value = (
            f'<a download="{name}" href="data:text/csv;base64,{content}">Download {name}</a>'
        )
