"""Reads and presses an explorer, as its user would."""

import ipywidgets

from epiwidgets.widgets.parts._lifetime import parts_of


def drawn(explorer, series, plot=""):
    """The points of a series, in the plots whose title starts with `plot`."""
    frame = explorer.to_frame()
    return frame[(frame.series == series) & frame["plot"].str.startswith(plot)]


def press(explorer, label):
    buttons = (each for each in parts_of(explorer) if isinstance(each, ipywidgets.Button))
    [button] = [each for each in buttons if each.description == label]
    button.click()


def click(plot, x, y):
    """Send what the browser sends for a click at a place in a plot."""
    message = {"event": "element_click", "data": {"click_x": x, "click_y": y}}
    for cover in plot._clicks:
        cover._handle_custom_msgs(None, message)
