"""`python -m epiwidgets` is the `epiwidgets` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
