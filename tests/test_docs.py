"""The manual points only at things that exist, and its examples print what it says."""

import re
from pathlib import Path

import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets._course import lessons
from tests import real_files

ROOT = Path(__file__).parents[1]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_each_test_cited_as_evidence_exists():
    cited = re.findall(r"`(tests/[\w/]+\.py)::(\w+)`", text_of("docs/papers.md"))
    assert len(cited) > 30
    assert [name for file, name in cited if f"def {name}(" not in text_of(file)] == []


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *lessons().values()],
    ids=lambda page: page.name,
)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([\w./]+\.\w+)[#)]", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", ["README.md", "docs/teaching.md"])
def test_the_tables_of_the_course_list_every_lesson_in_order(page):
    assert re.findall(r"^\| \[\d+ · .*?lessons/(\w+)\.ipynb", text_of(page), re.M) == list(
        lessons()
    )


def test_the_lecture_names_explorers_by_the_titles_that_the_app_shows():
    titles = re.findall(r"\*([A-Z][^*|]+\?)\*", text_of("docs/teaching.md"))
    source = "".join(map(text_of, ROOT.glob("epiwidgets/widgets/**/*.py")))
    assert titles
    assert [title for title in titles if f'"{title}"' not in source] == []


def test_the_readmes_example_runs_and_gives_the_numbers_in_its_comments():
    (example,) = re.findall(r"```python\n(.*?)```", text_of("README.md"), re.S)
    names = {}
    exec(example, names)
    claims = re.findall(r"^print\((.+)\)  # about (\d+)", example, re.M)
    assert claims
    assert [round(eval(code, names)) for code, _ in claims] == [int(said) for _, said in claims]


@pytest.mark.parametrize("real", [False, pytest.param(True, marks=real_files.needed)])
def test_the_examples_of_diseases_print_what_the_page_shows(real, monkeypatch, capsys):
    if real:
        monkeypatch.setenv("EPIWIDGETS_DATA", str(real_files.FOLDER))
    else:  # the ward may not be shipped, so its figures are checked only where its file is
        pairs = np.random.default_rng(1).integers(75, size=(300, 2))
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        ward = ew.Contacts(1200 * np.arange(len(pairs)), pairs)
        monkeypatch.setattr(ew.datasets, "hospital", lambda: ward)
    page, names = text_of("docs/diseases.md"), {}
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", page, re.DOTALL)
    assert len(examples) == page.count("```python") > 0
    for code, shown in examples:
        exec(code, names)
        printed = capsys.readouterr().out
        if "ward" in code and not real:
            printed, shown = (re.sub(r"[\d.]+", "#", text) for text in (printed, shown))
        assert printed == shown
