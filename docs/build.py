"""Build the website of the course: python docs/build.py OUT [--quick]"""

import argparse
import os
import sys
from pathlib import Path

from epiwidgets import InputError


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the website of the course.")
    parser.add_argument("out", type=Path, metavar="OUT", help="the folder to write it to")
    parser.add_argument(
        "--quick", action="store_true", help="run only the first lesson, and draw few frames"
    )
    parser.add_argument(
        "--lessons",
        nargs="+",
        metavar="N",
        help="run only these; the others show their saved stills",
    )
    parser.add_argument(
        "--repository",
        metavar="URL",
        default=os.environ.get("EPIWIDGETS_REPOSITORY"),
        help="the public address of the repository, for Binder (default: $EPIWIDGETS_REPOSITORY)",
    )
    asked = parser.parse_args()
    try:
        from website.assemble import build
    except ModuleNotFoundError as error:
        sys.exit(f'{error}: install the tools with pip install -e ".[docs]"')
    try:
        print(build(asked.out, asked.quick, asked.lessons, asked.repository))
    except InputError as error:
        sys.exit(f"The site was not built: {error}")


if __name__ == "__main__":
    main()
