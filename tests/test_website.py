"""The parts of the website's build. tests/browser/test_site.py tries the whole."""

import json
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import epiwidgets as ew
from docs.website import assemble, explorers, lesson, links, prose, reference
from epiwidgets._course import lessons
from epiwidgets.widgets import Axis, Explorer, Line, Plot, slider
from epiwidgets.widgets.acting_in_time import HeadTeacher
from epiwidgets.widgets.rewiring_partnerships import RoundTrip
from epiwidgets.widgets.switching_networks import ProtectTheClub


@pytest.mark.parametrize("name", lessons())
def test_saved_outputs_make_a_page_with_no_words_for_a_live_notebook(name, tmp_path):
    text, _ = lesson.page(lessons()[name], tmp_path, None, frames=0)
    assert prose.live_words(text) == []
    source = lessons()[name].read_text(encoding="utf-8")
    assert text.count('<div class="exercise">') == source.count("sheet.ask(") > 0
    assert text.count("**Predict.**") == source.count("explore.predict_") > 0


def test_live_words_are_found_unless_they_are_marked():
    words = "Choose *Run\nAll*, or press Shift+Enter."
    assert prose.live_words(prose.for_page(words)) == ["Run All", "Shift+Enter"]
    assert prose.for_page(f'Read. <span class="live-only">{words}</span> Think.') == "Read. Think."


def test_a_task_says_that_it_is_for_the_notebook():
    assert (
        prose.for_page("> **Draw it.** Add a line.") == "> **Draw, in the notebook.** Add a line."
    )


def test_links_to_notebooks_lead_to_pages():
    text = "[a](04_a.ipynb#Going-further) [b](https://example.org/b.ipynb#Top)"
    assert prose.for_page(text) == "[a](04_a.md#going-further) [b](https://example.org/b.ipynb#Top)"


class Slope(Explorer):
    def __init__(self):
        plot = Plot(Axis("x", 0, 1), Axis("y", 0, 10), title="A line: click on it")
        self.line = Line(plot, "line", "red")
        model = ew.StaticSIS.karate(0.1, 1)
        super().__init__("How <steep>?", model, {"slope": slider("slope", 3, 0, 8, 1)}, [plot])

    def draw(self):
        if self.value("slope") == 8:
            raise ew.InputError("too steep")
        self.line.set([0, 1], [0, self.value("slope")])
        return f'It is "{self.value("slope")}" & <b>.'


def test_frames_follow_the_slider_and_leave_out_what_is_refused(tmp_path):
    film = explorers.film(Slope(), 5, tmp_path)
    assert [frame.value for frame in film.frames] == ["0", "3", "4", "6"]
    assert len({frame.plots[0].wide for frame in film.frames}) == 4
    page = BeautifulSoup(explorers.html(film), "html.parser")
    assert page.input["value"] == "1"
    assert page.find(class_="question").text == "How <steep>?"
    assert page.find(class_="sentence").text == 'It is "3" & <b>.'
    assert page.img["alt"] == 'A line — It is "3" & <b>.'
    assert json.loads(page.div["data-frames"])[3]["sentence"] == 'It is "6" & <b>.'


def test_the_round_trip_shows_two_fates_at_one_setting(tmp_path, monkeypatch):
    monkeypatch.setattr(explorers._export, "_rows", lambda plots: [])
    said = {each.value: each.sentence for each in explorers.film(RoundTrip(), 3, tmp_path).frames}
    free = [value for value, sentence in said.items() if "free of the disease" in sentence]
    assert (free[0], free[-1]) == ("down to 0.036", "up to 0.07")
    assert "are infected" in said["down to 0.06"]


def test_the_game_is_played_to_its_end(tmp_path, monkeypatch):
    monkeypatch.setattr(explorers._export, "_rows", lambda plots: [])
    first, *_, last = explorers.film(HeadTeacher(), 3, tmp_path).frames
    assert first.sentence.startswith("Morning of day 7")
    assert "is over" in last.sentence


def test_a_decision_does_not_hide_the_best_plan(tmp_path, monkeypatch):
    monkeypatch.setattr(explorers._export, "_rows", lambda plots: [])
    decision = ProtectTheClub()
    assert "hidden" in decision.plots[1].title
    assert "choosing who is vaccinated" in explorers.film(decision, 1, tmp_path).note
    assert "hidden" not in decision.plots[1].title


def page_of(folder, *cells):
    path = folder / "99_trial.ipynb"
    opening = new_markdown_cell("# 99 · Trial: a test\n\nWhat *happens*?")
    nbformat.write(new_notebook(cells=[opening, *cells]), path)
    # IPython would take over the process that runs the tests.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(lesson.page, path, folder, "https://github.com/a/b", 2).result()


def test_a_page_is_made_of_whatever_the_cells_show(tmp_path):
    text, card = page_of(
        tmp_path,
        new_code_cell("hidden = 6", metadata={"tags": ["live-only"]}),
        new_code_cell("print(hidden * 7)"),
        new_code_cell(
            "import matplotlib.pyplot as plt\nplt.plot([1, 2])", metadata={"alt": "It rises."}
        ),
        new_code_cell(
            "from epiwidgets.widgets import Prediction, start_here\n"
            "order = start_here.ContactOrder()\n"
            'Prediction("Will it?", ["yes", "no"], order, answer="no", explanation="As $x<1$.")'
        ),
        new_code_cell(
            "from epiwidgets.widgets import blinking_links\nblinking_links.SafetyMargin()"
        ),
        new_markdown_cell("See *Silent in the club*."),
        new_code_cell(
            'from epiwidgets.exercises import Worksheet\nsheet = Worksheet("00_start_here")'
        ),
        new_code_cell('sheet.ask("ring")'),
        new_code_cell('answer = ...\nsheet.check("ring", answer)'),
    )
    assert (card.label, card.question) == ("99 · Trial", "What happens?")
    assert (tmp_path / card.picture).is_file()
    assert "A meets B" not in card.alt  # the prediction comes first, and stays covered
    page = BeautifulSoup(text, "html.parser")
    assert page.find(alt="It rises.")
    assert "42" in page.find(class_="printed").text
    assert "mybinder.org/v2/gh/a/b/HEAD?labpath=lessons%2F99_trial.ipynb" in text
    assert page.select("details.uncover .explorer input")
    assert {"Why?", "Hint 1", "Solution"} <= {each.text for each in page("summary")}
    presets = [each.text for each in page("summary") if "preset" in each.text]
    assert presets == ["The preset “Silent in the club”"]
    assert "The answer: no." in page.text
    for folded in page.select("details.uncover, .exercise details"):
        folded.decompose()
    unwanted = (
        "hidden = 6",
        "Line2D",
        "The answer",
        "answer=",
        "As $x",
        "sheet.",
        "sheet =",
        "answered",
    )
    assert [words for words in unwanted if words in page.text] == []


def test_a_picture_needs_its_sentence(tmp_path):
    notebook = nbformat.read(lessons()["00_start_here"], as_version=4)
    for cell in notebook.cells:
        cell.metadata.pop("alt", None)
    nbformat.write(notebook, tmp_path / "99_trial.ipynb")
    with pytest.raises(ew.InputError, match=r'99_trial.ipynb, cell \d+.*"alt"'):
        lesson.page(tmp_path / "99_trial.ipynb", tmp_path, None, frames=0)


def test_the_address_is_given_or_absent(monkeypatch):
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://github.com")
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    assert links.repository(None) is None
    monkeypatch.setenv("GITHUB_REPOSITORY", "a/b")
    assert links.repository(None) == "https://github.com/a/b"
    elsewhere = links.repository("https://example.org/c/d/")
    assert "/v2/git/https%3A%2F%2Fexample.org%2Fc%2Fd/HEAD" in links.binder(elsewhere, "00_a")
    for wrong in "a/b", "https://me:secret@example.org/c/d":
        with pytest.raises(ew.InputError, match="public address"):
            links.repository(wrong)


def test_wrong_links_are_found(tmp_path):
    (tmp_path / "a.html").write_text(
        '<a id="top" href="a.html#top"></a><a href="https://example.org"></a>'
        '<a href="b.html"></a><a href="#end"></a><img src="//example.org/c.png">'
    )
    assert links.faults(tmp_path) == [
        "a.html links to a missing anchor: #end",
        "a.html links to a missing file: b.html",
        "a.html loads from outside: //example.org/c.png",
    ]


def test_a_build_replaces_only_the_files_of_the_one_before(tmp_path):
    out = tmp_path / "out"
    for name in "old", "new":
        (tmp_path / name).mkdir()
        (tmp_path / name / f"{name}.html").touch()
        assemble.put_in_place(tmp_path / name, out, assemble.earlier_files(out))
        (out / f"my_{name}.txt").touch()
    assert {path.name for path in out.glob("[!.]*")} == {"my_old.txt", "my_new.txt", "new.html"}
    with pytest.raises(ew.InputError, match="new or empty folder"):
        assemble.earlier_files(tmp_path)


def test_without_npm_the_build_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ew.InputError, match=r"install Node\.js"):
        assemble.fetch_katex(tmp_path)


def test_the_reference_has_every_public_name():
    text = "".join(reference.pages().values())
    names = [path.rpartition(".")[2] for path in reference.public_names()]
    names += "Forecast", "Certificate"  # results, which are not exported
    assert len(names) > 80
    assert [n for n in names if f":: {n}\n" not in text and f".{n}\n" not in text] == []
