"""Writing files without ever replacing one."""

from itertools import count
from os.path import lexists
from pathlib import Path

from ._errors import InputError


def free_name(path: Path) -> Path:
    """`path` itself, or else the first of name-2, name-3, … that is not taken."""
    names = (path.with_stem(f"{path.stem}-{copy}") if copy > 1 else path for copy in count(1))
    return next(name for name in names if not lexists(name))


def write_new(path: Path, content: bytes) -> Path:
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(f"{path} exists already, and is kept: choose another name") from None
    return path
