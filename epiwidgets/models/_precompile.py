"""Fills numba's cache, by running the smallest model that needs each kernel."""

import numpy as np
from tqdm import tqdm

from .activity_driven import ActivityDriven
from .static import StaticSIS


def precompile() -> None:
    models = [
        StaticSIS(1 - np.eye(2), 1, 1),
        ActivityDriven([1, 1], 1, 1, 1),
    ]
    # Kernels that are cached load too fast for the bar to appear.
    for model in tqdm(models, "Compiling the simulators (only once)", delay=1, unit="model"):
        model.simulate(1)
