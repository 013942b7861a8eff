"""The toolkit that explorers are written with. Each lesson's own are in a module named after it.

A lesson's `__all__` lists its explorers and its `predict_…` functions, in the lesson's order.
The course's palette is in `epiwidgets.widgets.colors`.
"""

from .parts._axis import Axis
from .parts._choosing import Picks, Split
from .parts._controls import log_slider, menu, slider, switch
from .parts._explorer import Explorer
from .parts._jobs import Job, Task
from .parts._lines import Band, Cursor, Line, Rule, Strokes
from .parts._movie import Movie
from .parts._network import Links, Network, Nodes, ShadedNodes
from .parts._plot import Plot
from .parts._points import Points, Text
from .parts._prediction import Prediction
from .parts._scoreboard import Scoreboard
from .parts._shading import Heat

__all__ = [
    "Explorer",
    "Prediction",
    "slider",
    "log_slider",
    "menu",
    "switch",
    "Plot",
    "Axis",
    "Line",
    "Points",
    "Band",
    "Rule",
    "Cursor",
    "Strokes",
    "Text",
    "Heat",
    "Network",
    "Links",
    "Nodes",
    "ShadedNodes",
    "Movie",
    "Job",
    "Task",
    "Picks",
    "Split",
    "Scoreboard",
]
