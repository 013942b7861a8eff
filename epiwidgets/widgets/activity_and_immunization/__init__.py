"""The explorers of lesson 1: activity-driven networks, their threshold, and whom to immunize."""

from ._flicker import Flicker
from ._phases import PhaseDiagram
from ._probes import Probes
from ._race import MessageRace, Race
from ._threshold import Threshold

__all__ = ["Flicker", "Threshold", "Race", "Probes", "PhaseDiagram", "MessageRace"]
