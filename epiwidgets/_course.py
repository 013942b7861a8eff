"""Where the lessons are, and which modules belong to each."""

import importlib
from os.path import lexists
from pathlib import Path
from types import ModuleType

from ._errors import InputError
from ._files import free_name, write_new

_PACKAGE = Path(__file__).parent


def lessons() -> dict[str, Path]:
    """Each lesson's notebook by name, in order: inside a wheel, or beside a checkout's package."""
    folder = (
        _PACKAGE / "lessons" if (_PACKAGE / "lessons").is_dir() else _PACKAGE.parent / "lessons"
    )
    return {path.stem: path for path in sorted(folder.glob("[0-9][0-9]_*.ipynb"))}


def lesson_name(wanted: object) -> str:
    """The full name of a lesson that is given by its name, file name or number."""
    text = Path(str(wanted)).name.removesuffix(".ipynb")
    for name in lessons():
        if text in (name, name[:2], name[3:], str(int(name[:2]))):
            return name
    raise InputError(f"there is no lesson {wanted!r}: choose from {', '.join(lessons())}")


def module_of(lesson: str, package: str) -> ModuleType:
    """A lesson's module in `widgets` or `exercises`: its name without the number."""
    return importlib.import_module(f"{__package__}.{package}.{lesson[3:]}")


def copy_lessons(folder: Path) -> list[Path]:
    """Copy the lessons that `folder` lacks, and return the new files."""
    folder.mkdir(parents=True, exist_ok=True)
    lacking = [path for path in lessons().values() if not lexists(folder / path.name)]
    return [write_new(folder / path.name, path.read_bytes()) for path in lacking]


def fresh_copy(lesson: object, folder: Path) -> Path:
    """Copy one lesson under the first name that is free."""
    source = lessons()[lesson_name(lesson)]
    folder.mkdir(parents=True, exist_ok=True)
    return write_new(free_name(folder / source.name), source.read_bytes())
