"""A million contacts, read from a file."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import epiwidgets as ew

from ._measure import Row, check, timed, within

_ROWS = 1_000_000


def measure() -> Iterator[Row]:
    rng = np.random.default_rng(1)
    first = rng.integers(5_000, size=_ROWS)
    second = (first + rng.integers(1, 5_000, size=_ROWS)) % 5_000
    numbers = pd.DataFrame({"t": 20 * np.arange(_ROWS), "i": first, "j": second})
    words = pd.DataFrame({"time": pd.to_datetime(numbers.t, unit="s")})
    words[["source", "target"]] = "id " + numbers[["i", "j"]].astype(str)
    with tempfile.TemporaryDirectory() as folder:
        plain, packed = Path(folder, "plain.dat"), Path(folder, "packed.csv.gz")
        numbers.to_csv(plain, sep=" ", header=False, index=False)
        words.to_csv(packed, index=False)
        for name, path in {"numbers, no header": plain, "dates and names, gzip": packed}.items():
            seconds, contacts = timed(lambda path=path: ew.read_contacts(path), 3)
            check("the number of contacts", len(contacts), _ROWS, 0)
            check("the number of nodes", len(contacts.nodes), 5_000, 0)
            yield within(f"A million contacts: {name}", seconds, 5)
