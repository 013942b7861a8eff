"""Liu et al., Fig. 2A–C, at the paper's size: 10,000 nodes, 100 runs a point, 20 × 20 points."""

import time
from collections.abc import Iterator

import numpy as np

import epiwidgets as ew

from ._measure import Row, check, shown

_STEPS = 2_000  # twenty times the length of an illness
_PANELS = {"A": ("random", 0.95), "B": ("targeted", 0.02), "C": ("egocentric", 0.5)}


def measure() -> Iterator[Row]:
    model = ew.ActivityDriven(ew.PowerLaw(2.2, 1e-3).typical(10_000), 3, 0.1, 0.01)
    infections = np.linspace(0.1, 2, 20) * model.recovery / (2 * model.m * model.activity.mean())
    model.simulate(1)
    for panel, (strategy, most) in _PANELS.items():
        cpu, wall = time.process_time(), time.perf_counter()
        masks = {
            share: ew.immunize(model, strategy, share, window=100, seed=1).immune
            for share in np.linspace(0, most, 20)
        }
        table = ew.sweep(model, {"immune": masks, "infection": infections}, _STEPS, 100, seed=1)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
        for point in table.itertuples():
            there = model.replace(immune=masks[point.immune], infection=point.infection)
            theory = there.mean_field(_STEPS).prevalence[3 * _STEPS // 4 :].mean()
            check(f"Fig. 2{panel} at {point[1:3]}", point.endemic_level, theory, 0.03)
        yield Row(f"Fig. 2{panel}, {strategy}", f"{shown(cpu)} of CPU, {shown(wall)} of wall time")
