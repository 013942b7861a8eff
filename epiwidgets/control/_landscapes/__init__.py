"""Each model's growth rate as a convex function of the efforts, with its slopes."""

from ...models.distancing import Distancing, Form
from ...models.replay import Replay
from .._efforts import Efforts
from .base import Clock, Landscape
from .distancing import DistancingLandscape
from .graph import GraphLandscape
from .recording import RecordingLandscape


def landscape(efforts: Efforts, form: Form, highest: float, clock: Clock) -> Landscape:
    """`highest` is the growth rate with no spending."""
    model = efforts.market.model
    if isinstance(model, Distancing):
        return DistancingLandscape(model, efforts, form)
    if isinstance(model, Replay):
        return RecordingLandscape(model, efforts, highest, clock)
    return GraphLandscape(efforts.market.linear, efforts, highest, clock)
