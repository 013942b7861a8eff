"""The `epiwidgets` command."""

import argparse
import io
import re
import signal
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from . import _course
from ._errors import EpiwidgetsError, InputError
from ._files import free_name, write_new

_FOLDER = "epiwidgets-lessons"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in {"-h", "--help", "--version"}):
        words.insert(0, "open")
    parser = _parser()
    options, passed_on = parser.parse_known_args(words)
    options.passed_on = passed_on
    if options.passed_on and options.command not in {_open, _app}:
        parser.error(f"unrecognized arguments: {' '.join(options.passed_on)}")
    if options.command in {_open, _app}:
        # Started in the background by a script, a server would inherit deafness to Ctrl-C.
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):  # on Windows, a pipe cannot hold every name
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options.command(options)
    except (EpiwidgetsError, OSError) as error:
        print(f"epiwidgets: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="epiwidgets",
        description="A course on epidemics in networks that change. With no command: open.",
    )
    parser.add_argument("--version", action="version", version=version("epiwidgets"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    added = {}
    for command in (_open, _fresh, _describe, _grade, _app, _compile):
        name, summary = command.__name__[1:], command.__doc__
        added[name] = commands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        added[name].set_defaults(command=command)
    for name in ("open", "fresh"):
        added[name].add_argument(
            "--folder",
            type=Path,
            default="." if Path().resolve().name == _FOLDER else _FOLDER,
            help=f"your lessons (default: ./{_FOLDER}, or here if this is that folder)",
        )
    added["fresh"].add_argument("lesson", help="its number or name")

    add = added["describe"].add_argument
    add("file", type=Path)
    add("--columns", nargs="+", metavar="COLUMN", help="names, or positions from 0, to read")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="whether 01/02 is 1 February")
    add("--decimal", choices=[".", ","], help="the decimal mark")
    add("--encoding", help="such as cp1251")
    add("--sheet", help="the name of a workbook's sheet")
    add("--population", help="a series' group size, or its column")
    add("--unit", choices=["count", "fraction", "percent"], help="of a series' values")
    add("--end", metavar="COLUMN", help="when each contact ends")
    add("--duration", metavar="COLUMN", help="how long each lasts")
    add("--duration-unit", metavar="UNIT", help="such as s, min or h")
    add("--weight", metavar="COLUMN", help="each row's weight")
    add("--missing", nargs="+", metavar="CELL", help="what stands for no value, such as -1")

    add = added["grade"].add_argument
    add("folder", type=Path, help="a folder or a zip of notebooks")
    add("--exercises", type=Path, metavar="FILE.py", help="your own exercises; this file is run")
    add("--roster", type=Path, metavar="FILE", help="a Canvas or Moodle gradebook, as CSV")
    add("--output", type=Path, help="a new CSV file (default: the first free of grades.csv, …)")
    return parser


def _open(options: argparse.Namespace) -> None:
    """Copy the lessons and open them in JupyterLab, which gets all other options."""
    from ._servers import serve_lessons

    serve_lessons(options.folder, options.passed_on)


def _fresh(options: argparse.Namespace) -> None:
    """Put an untouched copy of one lesson beside your own."""
    print(f"Wrote {_course.fresh_copy(options.lesson, options.folder)}")


def _describe(options: argparse.Namespace) -> None:
    """Read a file of contacts, a network or a series, and print what was read."""
    from .data._describe import describe

    def typed(word: str | None) -> Any:
        if word == "False":  # as a report may advise for end and weight
            return False
        return int(word) if word and re.fullmatch(r"-?\d+", word) else word

    columns = options.columns and list(map(typed, options.columns))
    names = ("unit", "dayfirst", "decimal", "encoding", "sheet", "missing")
    hints = {name: getattr(options, name) for name in names}
    for name in "population", "end", "duration", "duration_unit", "weight":
        hints[name] = typed(getattr(options, name))
    try:
        print(describe(options.file, columns, **hints))
    except InputError as error:
        if not re.search(rf"\b(columns|{'|'.join(hints)})=", str(error)):
            raise
        raise InputError(
            f"{error}\nHere, such options are written like --columns 0 1 2 or --no-dayfirst: "
            "see epiwidgets describe --help"
        ) from None


def _grade(options: argparse.Namespace) -> None:
    """Mark the answers saved in a folder or zip of notebooks, without running any, into one CSV."""
    from ._csv import csv_bytes
    from .exercises._gradebook import exercises_in, grade, report

    exercises = options.exercises and exercises_in(options.exercises)
    table = grade(options.folder, exercises, options.roster)
    target = options.output or free_name(Path("grades.csv"))
    write_new(target, csv_bytes(table))
    marked, files = table.file[table.status == "marked"], table.file[table.file != ""]
    print(f"Marked {marked.nunique()} of {files.nunique()} notebooks into {target}")
    if options.roster:
        copy = free_name(target.with_name(f"{options.roster.stem}-with-scores.csv"))
        write_new(copy, table.attrs["roster"].encode())
        print(f"Wrote the roster with the scores to {copy}: look it over, and then import it")
    for line in report(table):
        print(line)


def _app(options: argparse.Namespace) -> None:
    """Show the explorers without code or prose, in Voilà, which gets all other options."""
    from ._servers import serve_explorers

    serve_explorers(options.passed_on)


def _compile(options: argparse.Namespace) -> None:
    """Compile the simulators now, so that no lesson waits for them. It is needed only once."""
    from .models._precompile import precompile

    precompile()
