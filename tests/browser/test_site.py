"""The website, built with --quick. EPIWIDGETS_SITE names one that is already built."""

import json
import os
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

from docs.website.prose import live_words
from epiwidgets._course import lessons

from .lab import PATIENCE, chromium

ROOT = Path(__file__).parents[2]
FIRST = next(iter(lessons()))
PHONE, LAPTOP = 390, 1366


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    if built := os.environ.get("EPIWIDGETS_SITE"):
        return Path(built)
    if not shutil.which("npm"):
        missing = pytest.fail if os.environ.get("EPIWIDGETS_REQUIRE_CHROMIUM") else pytest.skip
        missing("no npm on PATH: the website needs it for KaTeX's fonts")
    out = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, ROOT / "docs" / "build.py", out, "--quick"], check=True)
    return out


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_): ...


@pytest.fixture(scope="module")
def visit(folder):
    """Opens a page, and fails if it has an error or asks for anything from outside."""
    # From the folder above, as GitHub Pages serves a site under the repository's name.
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder.parent))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    home = f"http://127.0.0.1:{server.server_port}/{folder.name}/"

    @contextmanager
    def opened(name, width=LAPTOP):
        page = browser.new_page(viewport={"width": width, "height": 800})
        page.set_default_timeout(PATIENCE * 1000)
        page.asked, errors = [], []
        page.on("request", lambda request: page.asked.append(request.url))
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("console", lambda said: said.type == "error" and errors.append(said.text))
        page.goto(home + name)
        yield page
        page.close()
        assert [url for url in page.asked if not url.startswith((home, "data:"))] == []
        assert errors == []

    with server, chromium() as browser:
        yield opened
        server.shutdown()


def unfold(page):
    page.evaluate("document.querySelectorAll('article details').forEach(each => each.open = true)")


def tab_to(page, target):
    for _ in range(200):
        page.keyboard.press("Tab")
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"Tab never reaches {target}")


PAGES = [
    "index",
    "README",
    "reference/models",
    *(f"docs/{page.stem}" for page in sorted(ROOT.glob("docs/*.md"))),
    *(f"lessons/{name}" for name in lessons()),
]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_a_phone_with_its_formulas_set(visit, name):
    with visit(f"{name}.html", PHONE) as page:
        unfold(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE
        # The theme clips what is too wide, so the window's width alone would not tell.
        assert page.locator("article.bd-article").evaluate("a => a.scrollWidth - a.clientWidth") < 2
        assert page.locator("article .math:not(:has(.katex)), .katex-error").count() == 0
        assert page.locator("article img:not([alt*=' '])").count() == 0
        if name.startswith("lessons/"):
            assert live_words(page.locator("article.bd-article").inner_text()) == []


def test_a_phone_breaks_long_formulas_and_keeps_punctuation_with_short_ones(visit):
    with visit("lessons/02_bounds_and_forecasts.html", PHONE) as page:
        hidden = "all => all.map(each => each.scrollWidth - each.clientWidth)"
        assert max(page.locator("div.math, div.math .katex-html").evaluate_all(hidden)) <= 2
        after = "all => all.map(each => each.nextSibling?.textContent[0])"
        assert not set(page.locator("span.math").evaluate_all(after)) & set(".,")
        assert page.locator("span.math mtext", has_text=",").count()


def test_a_phone_gives_a_definition_the_whole_width(visit):
    with visit("docs/glossary.html", PHONE) as page:
        assert page.locator("td[data-label=Meaning]").first.bounding_box()["width"] > 0.8 * PHONE


def test_the_front_page_leads_to_each_lesson_and_its_notebook(visit):
    with visit("index.html") as page:
        assert page.locator(".cards a").count() == len(lessons())
        page.locator(".cards a").first.click()
        with page.expect_download() as download:
            page.get_by_role("link", name="Download the notebook").click()
        assert download.value.path().read_bytes() == lessons()[FIRST].read_bytes()


@pytest.mark.parametrize("width", [PHONE, LAPTOP])
def test_a_slider_moves_by_keyboard_and_loads_frames_only_then(visit, width):
    with visit(f"lessons/{FIRST}.html", width) as page:
        unfold(page)
        explorer = page.locator(".explorer[data-frames]").first
        frames = json.loads(explorer.get_attribute("data-frames"))
        slider = explorer.get_by_role("slider")
        opening = frames[int(slider.input_value())]
        key, wanted = ("Home", frames[0]) if opening is frames[-1] else ("End", frames[-1])
        changed = next(
            i for i, plot in enumerate(wanted["plots"]) if plot[0] != opening["plots"][i][0]
        )
        files = tuple(Path(name).name for name in wanted["plots"][changed][:2])
        tab_to(page, slider)
        assert not any(url.endswith(files) for url in page.asked)

        page.keyboard.press(key)
        picture = explorer.locator("img").nth(changed)
        page.wait_for_function(
            "([img, files]) => img.naturalWidth && files.some(f => img.currentSrc.endsWith(f))",
            arg=[picture.element_handle(), list(files)],
        )
        expect(explorer.locator("output")).to_have_text(wanted["value"])
        expect(explorer.locator(".sentence")).to_have_text(wanted["sentence"])
        assert picture.get_attribute("alt").endswith(wanted["sentence"])


def test_a_solution_unfolds_by_keyboard(visit):
    with visit(f"lessons/{FIRST}.html") as page:
        solution = page.locator(".exercise details", has_text="Solution").first
        expect(solution.locator("p").first).to_be_hidden()
        tab_to(page, solution.locator("summary"))
        page.keyboard.press("Enter")
        expect(solution.locator("p").first).to_be_visible()


def test_search_finds_lessons_and_the_reference(visit):
    with visit("search.html?q=threshold") as page:
        for part in "lessons/", "reference/":
            page.locator(f"#search-results a[href*='{part}']").first.wait_for()
