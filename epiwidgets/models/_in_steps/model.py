"""What all step models have in common."""

from __future__ import annotations

import numpy as np

from ..._checks import Floats, Seed
from ..._errors import InputError
from .._immunizable import DiseaseModel
from ..base import Changes, Initial
from ..disease import Disease
from ..kernels._common import compact
from ..kernels._course import INFECTIOUS
from ..kernels._steps import Chances
from ..results import History


class StepModel(DiseaseModel):
    """A model that updates all nodes at once. `infection` and `recovery` are probabilities."""

    _in_steps = True

    def _keep_disease(self, disease: str | Disease) -> None:
        super()._keep_disease(disease)
        illness, fastest = self._illness, float(np.max(self.recovery))
        lengths = {
            f"latent={illness.latent:g}": (illness.latent, illness.stages),
            f"recovery={fastest:g}": (fastest and 1 / fastest, illness.stages),
            f"immunity={illness.immunity:g}": (illness.immunity, 1),
        }
        for name, (steps, stages) in lengths.items():
            if 0 < steps < stages * (1 - 1e-12):
                raise InputError(
                    f"{name} means a stay of {steps:g} steps, but each of its stages ({stages}) "
                    "takes at least one step: use shorter steps, or fewer stages"
                )

    def history(
        self, duration: int, initial: Initial = 0.01, seed: Seed = None, *, changes: Changes = None
    ) -> History:
        """One run, with every node's state and every contact.

        It is the first run that `simulate` gives for the same seed. With one seed, a longer
        duration or a later change alters nothing that came before, so a run can be played on
        a few steps at a time.

        Parameters
        ----------
        duration : int
            The number of steps.
        initial : float or list, default 0.01
            Who is infectious at first: a list of nodes, or a fraction of all nodes.
        seed : int or numpy.random.Generator, optional
            Fixes the run.
        changes : dict, optional
            From a step to the model that holds from then on, as in `simulate`. A recording goes
            on at that step, modulo its own period.

        Returns
        -------
        History
            On an activity-driven network its `links` are rows (caller, called), and the last
            time has none.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> contacts = ew.Contacts([0, 1], [("Ann", "Bo"), ("Bo", "Cy")])
        >>> model = ew.Replay(contacts, step=1, infection=1, recovery=0)
        >>> model.history(2, initial=["Ann"]).transmissions
           time source target
        0   0.0    Ann     Bo
        1   1.0     Bo     Cy
        """
        return self._film(self._time_grid(duration, None), initial, seed, changes)

    def _by_node(self, value: float | Floats) -> Floats:
        return np.full(len(self.nodes), value)

    def _chances(self) -> Chances:
        infection, recovery = np.array(self.infection, ndmin=1), np.array(self.recovery, ndmin=1)
        if self.immune is not None:
            infection = infection * ~self.immune
        leaving = self._illness._course.leaving.copy()
        leaving[INFECTIOUS] *= recovery.max()
        with np.errstate(divide="ignore"):
            log_stay = np.log1p(-np.minimum(leaving, 1))
        return Chances(compact(infection), log_stay, compact(recovery / (recovery.max() or 1)))
