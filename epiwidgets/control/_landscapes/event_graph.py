"""A recording's matrix product, written as the paths of a graph that grows with its contacts."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from ... import _checks
from ..._checks import Floats
from ...models import _for_planning
from ...models.replay import Replay

_MOST_LINKS = 10_000_000  # about 100 bytes each, while they are sorted


class EventGraph:
    """An *event* is a node in a step in which it has a contact, or at either end of the period.

    It has a slot for each latent or infectious stage, and one for what the node is exposed to.
    Links lead from a contact's infectious slots to the exposure, and from all slots of an event
    to the stages of the node's next. So idle steps take neither time nor memory. The sum over
    the paths from `first[j]` to `last[i]` is entry (i, j) of the product over the period.

    Only what lies on a cycle, once `last` is joined to `first`, is kept: the rest moves no
    eigenvalue.
    """

    def __init__(self, model: Replay, rates: dict[str, Floats]) -> None:
        (starts, pairs), n, period = _for_planning.recording(model), len(model.nodes), model.period
        disease = _for_planning.disease(model)
        latent, self.stages = disease.latent, disease.stages
        self.latent = np.full(self.stages, self.stages / latent) if latent else np.empty(0)
        size = self.size = len(self.latent) + self.stages
        step = np.repeat(np.arange(period), np.diff(starts))
        present = np.flatnonzero(_for_planning.unprotected(model))
        # Events are sorted by node, and then by time. Time 0 is the start, and t + 1 is step t.
        span = period + 2
        met = pairs.astype(np.int64) * span + step[:, None] + 1
        ends = np.stack([present * span, present * span + period + 1])
        codes, event = np.unique(np.append(met, ends), return_inverse=True)
        node, time = np.divmod(codes, span)
        _checks.within_limit(
            "the number of terms in the recording's growth rate",
            met.size * self.stages + len(codes) * size * (size + 3) // 2,
            _MOST_LINKS,
            "use longer steps, a part of the recording, fewer stages, or rule_of_thumb",
        )
        width = size + 1  # slots of an event, of which the last is its exposure
        met, ends = event[: met.size].reshape(-1, 2), event[met.size :].reshape(2, -1)
        first, last = (ends[:, :, None] * width + np.arange(size)).reshape(2, -1)

        # A wait is a stretch in which a node only moves through its stages.
        early = np.flatnonzero(time <= period)
        exposed = early[time[early] > 0]
        lengths = np.diff(np.maximum(time, 1))
        waits, wait = np.unique(
            np.append(
                node[early] * span + lengths[early], node[exposed] * span + lengths[exposed] - 1
            ),
            return_inverse=True,
        )
        self.wait_node, self.wait_steps = np.divmod(waits, span)
        to, of = np.tril_indices(size)
        stage, infectious = np.arange(size), np.arange(len(self.latent), size)
        tables = wait[:, None] * size**2
        nowhere = len(waits) * size**2  # the entry of a link that waits for nothing
        # Source, target, entry in the tables of waits, and who catches it (n for nobody).
        links: list[tuple[ArrayLike, ...]] = [
            (
                early[:, None] * width + of,
                (early[:, None] + 1) * width + to,
                tables[: len(early)] + to * size + of,
                n,
            ),
            (
                exposed[:, None] * width + size,
                (exposed[:, None] + 1) * width + stage,
                tables[len(early) :] + stage * size,
                node[exposed, None],
            ),
            (
                met.reshape(-1, 1) * width + infectious,
                met[:, ::-1].reshape(-1, 1) * width + size,
                nowhere,
                n,
            ),
        ]
        columns = zip(*(np.broadcast_arrays(*part) for part in links), strict=True)
        source, target, self.entry, self.catcher = (
            np.concatenate([part.ravel() for part in column]) for column in columns
        )
        self._fixed = self.log_waits(rates["recovery"])[0]
        kept = np.flatnonzero(np.isfinite(self.log_weights(rates["infection"], self._fixed)))
        self.slots = len(codes) * width
        joined = sparse.csr_array(
            (
                np.ones(len(kept) + len(first)),
                (np.append(source[kept], last), np.append(target[kept], first)),
            ),
            (self.slots, self.slots),
        )
        component = csgraph.connected_components(joined, connection="strong")[1]
        kept = kept[component[source[kept]] == component[target[kept]]]
        events, slots = np.divmod(target[kept], width)
        kept = kept[np.argsort((2 * time[events] + (slots == size)) * self.slots + target[kept])]
        self.source, self.target = source[kept].astype(np.uint32), target[kept].astype(np.uint32)
        self.entry, self.catcher = self.entry[kept], self.catcher[kept]
        cyclic = component[first] == component[last]
        self.first, self.last = first[cyclic], last[cyclic]
        self.component = component[self.first]

    def log_weights(self, infection: Floats, waits: Floats | None = None) -> Floats:
        """By link. Without `waits`, recovery is as in the model."""
        with np.errstate(divide="ignore"):
            catching = np.append(np.log(infection), 0)
        return catching[self.catcher] + (self._fixed if waits is None else waits)[self.entry]

    def log_waits(self, recovery: Floats, counted: bool = False) -> tuple[Floats, Floats]:
        """By entry, the log of the chance to get from one stage to another during a wait.

        If `counted`, also the mean number of steps in which the node stays infectious meanwhile.
        """
        size, steps = self.size, self.wait_steps
        with np.errstate(divide="ignore", invalid="ignore"):
            if size == 1:
                logs = np.where(steps > 0, steps * np.log1p(-recovery)[self.wait_node], 0)
                return np.append(logs, 0), np.append(steps, 0.0)
            # Nodes that recover alike share their tables.
            chances, kind = np.unique(self.stages * recovery, return_inverse=True)
            span = steps.max(initial=0) + 1
            cases, case = np.unique(kind[self.wait_node] * span + steps, return_inverse=True)
            kind, steps = np.divmod(cases, span)
            leaving, stage = np.empty((len(chances), size)), np.arange(size)
            leaving[:, : len(self.latent)] = self.latent
            leaving[:, len(self.latent) :] = chances[:, None]
            # Layer 1 is the derivative of layer 0 by the log of the chance to stay infectious.
            square = np.full((1 + counted, len(chances), size, size), -np.inf)
            square[0][:, stage, stage] = np.log1p(-np.minimum(leaving, 1))
            square[0][:, stage[1:], stage[:-1]] = np.log(leaving[:, :-1])
            square[1:, :, -1, -1] = square[0, :, -1, -1]
            power = np.full((1 + counted, len(cases), size, size), -np.inf)
            power[0][:, stage, stage] = 0
            for bit in range(int(span).bit_length()):
                odd = np.flatnonzero(steps >> bit & 1)
                power[:, odd] = _log_product(power[:, odd], square[:, kind[odd]])
                square = _log_product(square, square)
            stays = np.nan_to_num(np.exp(power[-1] - power[0]))
        return np.append(power[0][case], 0), np.append(stays[case], 0)


def _log_product(one: Floats, other: Floats) -> Floats:
    """The matrix product in logarithms, with the product rule for a second layer."""
    product = np.full(one.shape, -np.inf)
    for middle in range(one.shape[-1]):
        column, row = one[..., :, middle, None], other[..., None, middle, :]
        product = np.logaddexp(product, column + row[:1])
        product[1:] = np.logaddexp(product[1:], column[:1] + row[1:])
    return product
