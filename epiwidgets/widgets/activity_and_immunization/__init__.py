"""The explorers of lesson 1: activity-driven networks, their threshold, and whom to immunize."""

from ._flicker import Flicker
from ._phases import PhaseDiagram
from ._predictions import predict_doses, predict_messages, predict_takeoff
from ._probes import Probes
from ._race import MessageRace, Race
from ._threshold import Threshold
from ._village import Village

__all__ = [
    "Flicker",
    "predict_takeoff",
    "Threshold",
    "predict_doses",
    "Race",
    "Village",
    "predict_messages",
    "MessageRace",
    "Probes",
    "PhaseDiagram",
]
