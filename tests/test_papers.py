"""Each figure of the papers is where docs/papers.md says: lesson, section, explorer and preset."""

import re
from pathlib import Path

import nbformat
import pytest

from epiwidgets._course import lessons, module_of
from epiwidgets.widgets import Explorer

PAGE = (Path(__file__).parents[1] / "docs/papers.md").read_text(encoding="utf-8")
ROWS = [
    row.split(" | ")
    for table in re.findall(r"^\| Figure \|.*\n.*\n((?:\|.*\n)+)", PAGE, re.M)
    for row in table.splitlines()
]


def names_in_section(lesson, section):
    """What a section's cells call in `explore`, and what its predictions call in turn."""
    heading, names = "", set()
    for cell in nbformat.read(lessons()[lesson], as_version=4).cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^## (.*)", cell.source, re.M)][-1]
        elif heading.split(".")[0] == section:
            names.update(re.findall(r"^explore\.(\w+)\(\)", cell.source, re.M))
    for name in [name for name in names if name.startswith("predict_")]:
        names.update(getattr(module_of(lesson, "widgets"), name).__code__.co_names)
    return names


def test_the_page_lists_32_figures():
    panels = [row for row in ROWS if re.search(r"\d[B-Z]$", row[0])]  # after a figure's first
    assert len(ROWS) - len(panels) == 32


@pytest.mark.parametrize("place", dict.fromkeys(row[2] for row in ROWS))
def test_a_figure_is_where_the_page_says(place, monkeypatch):
    # Nothing is drawn here: test_every_explorer.py runs each preset.
    monkeypatch.setattr(Explorer, "_refresh", lambda *_, **__: None)
    number, section, explorers = re.fullmatch(
        r"Lesson (\d+), (?:section )?(\d+|Going further): (`.*)", place
    ).groups()
    lesson = list(lessons())[int(number)]
    for name, presets in re.findall(r"`(\w+)`([^`]*)", explorers):
        assert name in names_in_section(lesson, section)
        explorer = getattr(module_of(lesson, "widgets"), name)()
        assert set() < set(re.findall(r'"(.*?)"', presets)) <= set(explorer.presets)
        explorer.close()
