"""From a path or an upload to bytes, and from bytes to an encoding."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from ..._checks import brief
from ..._errors import InputError

MOST_BYTES = 200_000_000

_PACKED: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_MARKS = {  # UTF-32's mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FORMATS = "save it as CSV, plain text or .xlsx"
_GRAPH_FORMATS = {
    "Matrix Market": rb"\A%+ ?MatrixMarket",
    "Pajek": rb"(?m)^[ \t]*\*vertices\s+\d",
    "GEXF": rb"(?s)\A<.*?(?<=<)gexf",
    "GraphML": rb"(?s)\A<.*?(?<=<)graphml",
    "GML": rb"(?m)^[^#%,;\n]*?(?<!\S)graph\s*\[",
}
_FOREIGN = {  # how a text begins that would be taken for a broken table, or for another network
    rb'[\[\s]*\{\s*"': f"JSON: {_FORMATS}",
    rb"<(!doctype )?html": "a web page: download the data file itself",
    rb"% bip\b": "a two-mode network, whose sides are each numbered from 1: "
    "give the sides different names, and remove its first line",
}


@dataclass(frozen=True)
class Source:
    """A file's name, and its content after unpacking."""

    name: str
    data: bytes

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")  # any other zip has been unpacked

    @property
    def graph_format(self) -> str | None:
        """The format for networks that its first lines show, if any."""
        head = self.data[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
        head = b"" if self.is_workbook else head.replace(b"\r", b"\n")
        return next(
            (k for k, sign in _GRAPH_FORMATS.items() if re.search(b"(?i)" + sign, head)), None
        )


def load(path: Any) -> Source:
    if isinstance(path, Source):
        return path
    name, data = _fetch(path)
    try:
        for _ in range(3):  # a gzip inside a zip happens; an endless nest must not
            if data.startswith(b"PK\x03\x04"):
                if (member := _unzip(name, data)) is None:
                    break
                data = member
            for magic, opener in _PACKED.items():
                if data.startswith(magic):
                    data = _read(name, opener(io.BytesIO(data)))
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as why:
        raise InputError(f"{name} cannot be unpacked ({why}): fetch or pack it again") from None
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old or password-protected Excel workbook: {_FORMATS}")
    if data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{name} is a tar archive: unpack it, and read the file that you want")
    head = data[:1000].removeprefix(codecs.BOM_UTF8).lstrip()
    for start, what in _FOREIGN.items():
        if re.match(start, head, re.IGNORECASE):
            raise InputError(f"{name} is {what}")
    return Source(name, data)


def _fetch(path: Any) -> tuple[str, bytes]:
    if hasattr(path, "observe") and hasattr(path, "value"):  # an ipywidgets FileUpload
        path = path.value
    if isinstance(path, tuple) and all(isinstance(item, Mapping) for item in path):
        if len(path) != 1:
            raise InputError(f"the upload holds {len(path)} files: upload exactly one")
        path = path[0]
    if isinstance(path, Mapping) and "content" in path:
        name = str(path.get("name", "the upload"))
        return name, _read(name, io.BytesIO(path["content"]))
    if isinstance(path, bytes | bytearray | memoryview):
        return "the data", _read("the data", io.BytesIO(path))
    if hasattr(path, "read"):
        name = Path(str(getattr(path, "name", "the file"))).name
        return name, _read(name, path)
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"path must be a file name, an open file, an upload or a DataFrame, not {brief(path)}"
        )
    if re.match(r"\w+://", str(path)):
        raise InputError(f"path is the address {path}: download the file, and give its name")
    file = Path(os.path.expanduser(path))
    try:
        with file.open("rb") as stream:
            return file.name, _read(file.name, stream)
    except OSError as why:
        raise InputError(
            f"cannot open {str(path)!r} ({why.strerror}): give the name of a file, "
            f"in full or starting from {Path.cwd()}"
        ) from None


def _read(name: str, stream: Any) -> bytes:
    content = io.BytesIO()
    try:
        while chunk := stream.read(1 << 20):
            content.write(chunk.encode() if isinstance(chunk, str) else chunk)
            check_size(name, content.tell())
    except UnicodeError:
        raise InputError(f"{name} was opened in the wrong encoding: give its name") from None
    return content.getvalue()


def check_size(name: str, size: int, limit: int = MOST_BYTES) -> None:
    if size > limit:
        raise InputError(
            f"{name} is above the limit of {limit / 1e6:g} MB after unpacking: keep a part of it"
        )


def _unzip(name: str, data: bytes) -> bytes | None:
    """The one data file in a zip, or None if the zip is a workbook."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" in names:
            check_size(name, sum(member.file_size for member in archive.infolist()))
            return None
        if "mimetype" in names:
            raise InputError(f"{name} is an OpenDocument file: {_FORMATS}")
        files = [
            member
            for member in names
            if not member.endswith("/")
            and not re.match(r"\.|readme|licen[cs]e", PurePosixPath(member).name, re.IGNORECASE)
        ]
        if len(files) != 1:
            raise InputError(
                f"{name} holds {len(files)} data files, {brief(files)}: "
                "unpack it, and read the one that you want"
            )
        return _read(name, archive.open(files[0]))


def as_utf8(source: Source, encoding: str | None, notes: list[str]) -> bytes:
    """The text in UTF-8, which unlike a str stays compact whatever letters it holds."""
    name, data = source.name, source.data
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = marked or encoding or _unmarked(source)
    if codec == "utf-8" and data.isascii():
        return data
    try:
        return data.decode(codec).encode()
    except (LookupError, TypeError):
        raise InputError(f"encoding must be a name like 'cp1252', not {brief(encoding)}") from None
    except UnicodeDecodeError as error:
        at = error.start
    line = len((data[:at].decode(codec, "replace") + ".").splitlines())
    if codec != "utf-8" or encoding:
        raise InputError(f"{name}, line {line}: not valid {codec}: save the file again as UTF-8")
    if not _looks_western(data):
        raise InputError(
            f"{name}, line {line}: the byte {data[at]:#x} is not UTF-8, and the file does not say "
            "what its encoding is. Save it as UTF-8, or pass its code page, such as "
            "encoding='cp1252' (Western), 'cp1250', 'cp1251' (Cyrillic), 'gbk' or 'cp932'"
        )
    notes.append(
        f"not UTF-8, so read as Windows-1252, which gives {data[at : at + 1].decode('cp1252')!r} "
        f"on line {line}; if that is wrong, pass encoding="
    )
    return data.decode("cp1252").encode()


def _unmarked(source: Source) -> str:
    head = source.data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    if head.startswith(b"%PDF") or len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError(f"{source.name} is not a text file: {_FORMATS}")
    return "utf-8"


def _looks_western(data: bytes) -> bool:
    """Accents here and there, rather than another script or UTF-8 with a stray byte in it."""
    if not data.decode("utf-8", "ignore").isascii() or re.search(rb"[\x80-\xff]{3}", data):
        return False
    used = bytes(set(re.sub(rb"[\x00-\x7f]+", b"", data))).decode("cp1252", "replace")
    return all(letter.isalpha() or letter in "‘’“”–—…°€\xa0" for letter in used)
