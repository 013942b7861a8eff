"""The files that a class hands in: in a folder, or in a zip, which is never unpacked to disk."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from .. import _checks
from .._errors import InputError

MOST_BYTES = 100_000_000  # of a notebook, or of a zip inside a zip
MOST_FILES = 10_000  # in a zip, with those in the zips that it holds
MOST_UNPACKED = 2_000_000_000  # bytes of the notebooks and zips in a zip, likewise
_NOTEBOOKS = (".ipynb", ".ipynb.json", ".ipynb.txt")  # a browser may add to a download's name
_EXPORTS = (".zip", ".rar", ".7z", ".tar", ".gz", ".tgz", ".html", ".pdf")
_BROKEN = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeError)

File = tuple[str, Callable[[], bytes] | None]


def handed_in(source: Path) -> Iterator[File]:
    """Each notebook's name, and a way to read it that lasts until the next is asked for.

    Work in a form that cannot be marked comes with None, so that it does not pass unnoticed.
    """
    if source.is_dir():
        for path in sorted(source.rglob("*")):
            name = path.relative_to(source).as_posix()
            if _hidden(name) or path.is_dir():
                continue
            if _ends(name, _NOTEBOOKS):
                yield name, partial(_from_disk, path)
            elif _ends(name, (".zip",)):
                yield from _or_left_out(name, _Zip().files(path, f"{name}/"))
            elif _ends(name, _EXPORTS):
                yield name, None
        return
    if not zipfile.is_zipfile(source):
        raise InputError(
            f"folder {str(source)!r} is not a folder or a whole zip: give one that holds notebooks"
        )
    try:
        yield from _Zip().files(source, "")
    except _BROKEN as error:
        raise InputError(f"{source} is damaged ({error}): download it again") from None


class _Zip:
    """Reads one zip, and the zips directly in it, within one allowance."""

    def __init__(self) -> None:
        self.count = self.size = 0

    def files(self, file: Path | IO[bytes], prefix: str) -> Iterator[File]:
        with zipfile.ZipFile(file) as archive:
            entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
            wanted = [e for e in entries if not e.is_dir() and not _hidden(e.filename)]
            read = [e for e in wanted if _ends(e.filename, (*_NOTEBOOKS, ".zip"))]
            count = self.count + len(entries)
            size = self.size + sum(e.file_size for e in read if e.file_size <= MOST_BYTES)
            advice = "unpack it, and mark the folder"
            _checks.within_limit("the number of files in the zip", count, MOST_FILES, advice)
            _checks.within_limit("the zip's unpacked size in bytes", size, MOST_UNPACKED, advice)
            self.count, self.size = count, size
            for entry in wanted:
                name = prefix + entry.filename
                if _ends(name, _NOTEBOOKS):
                    yield name, partial(_from_zip, archive, entry)
                elif _ends(name, (".zip",)) and isinstance(file, Path):
                    yield from _or_left_out(name, self._inner(archive, entry, f"{name}/"))
                elif _ends(name, _EXPORTS):
                    yield name, None

    def _inner(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> Iterator[File]:
        yield from self.files(io.BytesIO(_from_zip(archive, entry)), name)


def _or_left_out(name: str, files: Iterator[File]) -> Iterator[File]:
    """The files of one student's zip; the zip itself if it is damaged, too large or empty."""
    try:
        yield next(files, (name, None))
        yield from files
    except (*_BROKEN, InputError):
        yield name, None


def _from_disk(path: Path) -> bytes:
    try:
        _checks.within_limit("its size in bytes", path.stat().st_size, MOST_BYTES, "trim outputs")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error}") from None


def _from_zip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    _checks.within_limit("its size in bytes", entry.file_size, MOST_BYTES, "trim outputs")
    # With other methods zipfile unpacks without bound, whatever size the entry states.
    if entry.compress_type not in {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError("it is packed by an unusual method: unpack the zip, and mark the folder")
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)
    except _BROKEN as error:
        raise InputError(f"cannot be read: {error}") from None


def _hidden(name: str) -> bool:
    """Such as Jupyter's checkpoints, and the shadows that macOS puts in a zip."""
    parts = PurePosixPath(name.replace("\\", "/")).parts
    return any(part == "__MACOSX" or (part[0] == "." and part != "..") for part in parts)


def _ends(name: str, endings: tuple[str, ...]) -> bool:
    return name.lower().endswith(endings)
