"""Controls. Their labels sit above them, so a long one is never cut off."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping
from typing import Any

import ipywidgets
import numpy as np
from traitlets import Unicode, observe

from ... import _checks

_ECHO_SECONDS = 2.0
_IS = ":\N{NO-BREAK SPACE}"


class _KeepsExactValue(ipywidgets.ValueWidget):
    """The browser rounds a value to the slider's step and sends it back, as if it had been moved.

    That would change a preset, or a student's model, so such an echo is dropped. The readout
    would be rounded too, so between steps the label shows the value instead.
    """

    description: str
    min: float
    max: float
    _former, _former_until = 0.0, 0.0

    def _place(self, value: float) -> float:
        return math.log10(value) if isinstance(self, ipywidgets.FloatLogSlider) else value

    def set_state(self, sync_data: dict[str, Any]) -> None:
        echoes = [self.value] + ([self._former] if time.monotonic() < self._former_until else [])
        sent = sync_data.get("value")
        if sent is None or all(
            abs(self._place(sent) - self._place(echo)) > 0.5001 * self.step for echo in echoes
        ):
            super().set_state(sync_data)

    def reach(self, value: float) -> None:
        """Widen the range to hold a value: by whole steps, so that the old positions stay."""
        place = self._place(value)
        if not self.min <= place <= self.max:
            # A new range makes the browser send back the value that it holds.
            self._former, self._former_until = self.value, time.monotonic() + _ECHO_SECONDS
        if place > self.max:
            # Not a step too far, which could take a probability past 1.
            steps = math.ceil((place - self.max) / self.step - 1e-9)
            self.max = max(self.max + self.step * steps, place)
        if place < self.min:
            lower = self.min - self.step * math.ceil((self.min - place) / self.step + 1e-9)
            self.min = lower if isinstance(self, ipywidgets.FloatLogSlider) else place

    @observe("value")
    def _relabel(self, _: object) -> None:
        value = self.value
        steps = (self._place(value) - self.min) / self.step
        between = abs(steps - round(steps)) > 1e-3
        label = label_of(self)
        self.description = f"{label}{_IS}{written(self, value)}" if between else label
        self.readout = not between


class _IntSlider(_KeepsExactValue, ipywidgets.IntSlider): ...


class _FloatSlider(_KeepsExactValue, ipywidgets.FloatSlider): ...


class _LogSlider(_KeepsExactValue, ipywidgets.FloatLogSlider):
    # The browser knows "~" (drop trailing zeros), but ipywidgets' own trait refuses it.
    readout_format = Unicode(",.3~r").tag(sync=True)


def slider(
    label: str, value: Any, low: float, high: float, step: float, *, percent: bool = False
) -> ipywidgets.ValueWidget:
    """A slider, with its label above it.

    Parameters
    ----------
    label : str
        Words, then the symbol.
    value : float or array
        The opening value; of a rate by node, the mean. The range grows to hold it.
    low, high : float
        The ends.
    step : float or int
        An int gives whole numbers.
    percent : bool
        Show a fraction as a percentage.

    Returns
    -------
    widget
        A control for an `Explorer` or a `Prediction`.

    Examples
    --------
    >>> slider("infection rate β", 0.3, 0, 1, 0.05).value
    0.3
    """
    if isinstance(step, int):
        control = _IntSlider(min=low, max=high, step=step, readout_format=",d")
    else:
        digits = len(f"{step * (100 if percent else 1):.10f}".rstrip("0").partition(".")[2])
        shown = f".{digits}{'%' if percent else 'f'}"
        control = _FloatSlider(min=low, max=high, step=step, readout_format=shown)
    return _ready(control, label, mean_of(value))


def log_slider(
    label: str, value: Any, low: float, high: float, steps_a_decade: int = 10
) -> ipywidgets.ValueWidget:
    """A slider that moves by factors.

    Parameters
    ----------
    label : str
        Words, then the symbol.
    value : float or array
        The opening value, above 0; of a rate by node, the mean.
    low, high : float
        The ends, above 0.
    steps_a_decade : int
        The steps in a factor of ten.

    Returns
    -------
    widget
        A control for an `Explorer` or a `Prediction`.

    Examples
    --------
    >>> log_slider("speed", 10, 0.01, 100).value
    10.0
    """
    control = _LogSlider(min=math.log10(low), max=math.log10(high), step=1 / steps_a_decade)
    return _ready(control, label, mean_of(value))


def run_slider() -> ipywidgets.ValueWidget:
    """The seed of a run that is shown in full."""
    return slider("run number (new luck)", 1, 1, 20, 1)


def menu(
    label: str, options: Iterable[Any] | Mapping[str, Any], value: Any = None
) -> ipywidgets.ValueWidget:
    """A drop-down menu.

    Parameters
    ----------
    label : str
        What is chosen.
    options : list or dict
        The values, or a dict from what is shown to each value.
    value : optional
        The opening value. The default is the first.

    Returns
    -------
    widget
        A control for an `Explorer`.

    Examples
    --------
    >>> menu("disease", {"a cold": "SIS", "measles": "SIR"}).value
    'SIS'
    """
    listed = list(options.items() if isinstance(options, Mapping) else options)
    control = ipywidgets.Dropdown(options=listed)
    return _ready(control, label, control.value if value is None else value)


def switch(label: str, value: bool = False) -> ipywidgets.ValueWidget:
    """A check box.

    Parameters
    ----------
    label : str
        What it turns on.
    value : bool
        Whether it opens checked.

    Returns
    -------
    widget
        A control for an `Explorer`.

    Examples
    --------
    >>> switch("show the theory").value
    False
    """
    return ipywidgets.Checkbox(value=value, description=label, indent=False)


def button(label: str) -> ipywidgets.Button:
    return ipywidgets.Button(description=label)


def row(*widgets: ipywidgets.Widget) -> ipywidgets.HBox:
    """Side by side, wrapping in a narrow window."""
    return ipywidgets.HBox(widgets).add_class("ew-row")


def is_slider(control: object) -> bool:
    return isinstance(control, _KeepsExactValue)


def label_of(control: ipywidgets.ValueWidget) -> str:
    return control.description.partition(_IS)[0]


def written(control: ipywidgets.ValueWidget, value: float, digits: int = 4) -> str:
    """A value in a slider's own style, to some significant digits."""
    percent = control.readout_format.endswith("%")
    rounded = float(f"{value * (100 if percent else 1):.{digits}g}")
    return f"{rounded:,.12g}{'%' if percent else ''}".replace("-", "−")


def stops_of(control: ipywidgets.ValueWidget) -> list[float]:
    """Every value that a slider can be dragged to."""
    count = math.floor((control.max - control.min) / control.step + 1e-6) + 1
    places = [round(control.min + step * control.step, 12) for step in range(count)]
    return [10**place for place in places] if isinstance(control, _LogSlider) else places


def mean_of(value: Any) -> Any:
    return float(np.mean(value)) if np.ndim(value) else value


def _ready(control: ipywidgets.ValueWidget, label: str, value: Any) -> ipywidgets.ValueWidget:
    control.description = label
    move(control, value)
    return control


def move(control: ipywidgets.ValueWidget, value: Any) -> None:
    """Set a control. A slider's range grows to fit, where ipywidgets would clip the value."""
    name = label_of(control)
    if isinstance(control, ipywidgets.Dropdown):
        values = [each[1] if isinstance(each, tuple) else each for each in control.options]
        _checks.choice(name, value, values)
    if not isinstance(control, _KeepsExactValue):
        control.value = value
        return
    if isinstance(control, _LogSlider):
        value = _checks.number(name, value, above=True)
    else:
        check = _checks.whole if isinstance(control, _IntSlider) else _checks.number
        value = check(name, value, min(math.floor(control.min), 0))
    # In one message with the range, the browser would clip the value to the old range.
    control.reach(value)
    control.value = value
