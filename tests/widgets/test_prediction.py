import gc

import networkx as nx
import pytest
from ipywidgets.widgets.widget import _instances

import epiwidgets as ew
from epiwidgets.widgets import Axis, Explorer, Line, Plot, Prediction, log_slider, slider
from epiwidgets.widgets.parts import _prediction
from epiwidgets.widgets.parts._lifetime import parts_of
from tests.widgets.reading import drawn, press


@pytest.fixture(autouse=True)
def _no_earlier_guesses(monkeypatch):
    monkeypatch.setattr(_prediction, "_guesses", {})


@pytest.fixture
def ring():
    plot = Plot(Axis("infection rate β", 0, 1), Axis("g"))
    Line(plot, "theory").set([0, 1], [-1, 1])
    return Explorer("Does it grow?", ew.StaticSIS(nx.cycle_graph(5), 0.2, 1), {}, [plot])


def choice(explorer, **changes):
    given = {"question": "Which?", "options": ["up", "down"], "answer": "down"}
    return Prediction(explorer=explorer, **given | {"explanation": "Because."} | changes)


def number(explorer, **changes):
    given = {"options": slider("β", 0, 0, 1, 0.05), "answer": lambda it: it.model.threshold()}
    return choice(explorer, **given | changes)


def on_screen(prediction):
    return str([widget.get_state() for widget in parts_of(prediction)])


def test_nothing_of_the_answer_is_on_screen_before_a_guess(ring):
    prediction = number(ring)
    assert (prediction.covered, prediction.guess, prediction.verdict) == (True, None, "")
    for secret in "The answer", "Because", "Does it grow":
        assert secret not in on_screen(prediction)
    press(prediction, "Skip")
    assert prediction.verdict == "You skipped this one. The answer: 0.5."
    for secret in "The answer", "<details><summary>Why?</summary>\\n\\nBecause", "Does it grow":
        assert secret in on_screen(prediction)


@pytest.mark.parametrize(
    ("guess", "verdict"),
    [("up", "Your guess: up. The answer: down."), ("down", "Your guess: down. That is right.")],
)
def test_the_first_choice_is_final(ring, guess, verdict):
    prediction = choice(ring)
    for label in guess, "up", "down", "Skip":
        press(prediction, label)
    assert (prediction.guess, prediction.verdict) == (guess, verdict)
    assert prediction.children.count(ring) == 1


def test_a_number_is_drawn_on_its_axis_and_zero_is_a_guess(ring):
    prediction = number(ring, axis="infection rate β")
    press(prediction, "This is my guess")
    assert prediction.verdict == "Your guess: 0. The answer: 0.5."
    assert drawn(ring, "your guess").x.tolist() == [0, 0]
    prediction.close()
    assert drawn(ring, "your guess").empty


@pytest.mark.parametrize(
    ("options", "answer", "text"),
    [
        (lambda: slider("ill", 0, 0, 1, 0.01, percent=True), 0.22345, "22.3%"),
        (lambda: slider("cases", 0, 0, 20_000, 100), 12_345.2, "12,345"),
        (lambda: slider("g", 0, -1, 1, 0.1), -0.12345, "−0.123"),
        (lambda: log_slider("speed", 1, 0.01, 100), 0.012345, "0.0123"),
    ],
    ids=["percent", "count", "negative", "logarithmic"],
)
def test_the_answer_is_written_as_its_slider_would(ring, options, answer, text):
    assert number(ring, options=options(), answer=answer).commit(0.5).verdict.endswith(f" {text}.")


def test_a_guess_or_a_skip_outlives_its_widgets_but_not_its_question(ring):
    number(ring).commit(0.35).close()
    choice(ring).skip().close()
    again = number(ring)
    assert (again.covered, again.guess, again._slider.value) == (False, 0.35, 0.35)
    assert (choice(ring).covered, choice(ring).guess) == (False, None)
    assert choice(ring, question="Whither?").covered
    assert choice(ring, options=["left", "down"]).covered


def test_a_held_answer_is_folded_with_the_explanation(ring):
    prediction = number(ring, hold_answer=True).commit(0.3)
    assert prediction.verdict == "Your guess: 0.3. Now find out for yourself."
    assert "<summary>Show the answer</summary>\\n\\n**The answer: 0.5.**" in on_screen(prediction)


def test_the_saved_output_asks_first_and_folds_the_rest(ring):
    saved = choice(ring, explanation=lambda it: f"As {it.model.threshold():g} > β.")
    bundle = saved._repr_mimebundle_()
    in_sight, _, folded = bundle["text/markdown"].partition("<details>")
    assert in_sight.split() == ["**Predict.**", "Which?", "-", "up", "-", "down"]
    assert folded.index("The answer: down") < folded.index(bundle["image/png"])
    assert folded.partition("<details>")[2].count("As 0.5 > β.") == 1
    record = bundle[_prediction.MIME]
    assert (record["choices"], record["answer"]) == (["up", "down"], "down")
    assert "The answer: down." in bundle["text/plain"]
    offered = number(ring)._repr_mimebundle_()[_prediction.MIME]["number"]
    assert offered == {"label": "β", "low": "0", "high": "1"}


def test_text_stays_text(ring):
    tag = "<script>*"
    prediction = choice(
        ring, question=f"{tag} $a<b$?", options=[tag, "no"], answer=tag, explanation=tag
    )
    page = prediction._repr_mimebundle_()["text/markdown"]
    assert "<script" not in page + prediction.commit(tag)._verdict.value
    assert "$a< b$" in page


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"options": ["down"]}, "two or more"),
        ({"options": "down"}, "two or more"),
        ({"options": ["down", "down"]}, "different"),
        ({"answer": "sideways"}, "answer must be one of 'up', 'down'"),
        ({"question": None}, "question must be text"),
        ({"axis": "g"}, "leave it out with choices"),
    ],
)
def test_a_faulty_question_is_refused(ring, changes, complaint):
    with pytest.raises(ew.InputError, match=complaint):
        choice(ring, **changes)


def test_a_faulty_number_or_explorer_is_refused(ring):
    with pytest.raises(ew.InputError, match="axis must be one of 'infection rate β', 'g'"):
        number(ring, axis="time")
    with pytest.raises(ew.InputError, match="answer must be a finite number"):
        number(ring, answer=float("nan"))
    with pytest.raises(ew.InputError, match="must be an Explorer"):
        choice(Explorer)


def test_closing_frees_its_own_widgets_and_spares_the_explorer(ring):
    gc.collect()
    before = set(_instances)
    number(ring).commit(0.1).close()
    choice(ring).close()
    assert set(_instances) == before
