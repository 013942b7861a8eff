"""Fills numba's cache, by running the smallest model that needs each kernel."""

import numpy as np
from tqdm import tqdm

from ..data.contacts import Contacts
from .activity_classes import ActivityClasses
from .activity_driven import ActivityDriven
from .base import Model
from .kernels._event_graph import pass_back, pass_on, sum_paths
from .replay import Replay
from .rewiring import Rewiring
from .static import Static


def precompile() -> None:
    models: list[Model] = [
        Static(1 - np.eye(2), 1, 1),
        ActivityDriven([1, 1], 1, 1, 1),
        Replay(Contacts([0], [(0, 1)]), 1, 1, 1),
        ActivityClasses([1], [1], 1, 1, n=2),
        Rewiring(4, 2, 1, 1, 1, 1, 1, 1),
    ]
    # Kernels that are cached load too fast for the bar to appear.
    for model in tqdm(models, "Compiling the simulators (only once)", delay=1, unit="model"):
        model.simulate(1)
        model.growth_rate()  # Replay's has a kernel of its own
        if isinstance(model, ActivityDriven):
            model.mean_field(1)
    ends, weight = np.arange(2, dtype=np.uint32), np.zeros(1)
    for planning in (sum_paths, pass_on, pass_back):  # on a recording
        planning(ends[:1], ends[1:], weight, np.zeros(2))
