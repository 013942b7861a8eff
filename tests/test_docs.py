"""The manual points only at things that exist."""

import re
from pathlib import Path

import pytest

from epiwidgets._course import lessons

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


def test_the_readmes_example_runs_and_gives_the_numbers_in_its_comments():
    (example,) = re.findall(r"```python\n(.*?)```", text_of("README.md"), re.S)
    names = {}
    exec(example, names)
    claims = re.findall(r"^(.+?)  # about (\d+)", example, re.M)
    assert claims
    assert [round(eval(code, names)) for code, _ in claims] == [int(said) for _, said in claims]
