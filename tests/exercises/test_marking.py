import numpy as np
import pytest

from epiwidgets.exercises import Worksheet
from epiwidgets.exercises._answers import matches, plain

SHEET = Worksheet("00_start_here")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (np.float32(0.2), 0.2),
        (np.complex128(0.2), 0.2),
        (np.array([1, 2]), (1.0, 2.0)),
        ([1, 0], [True, False]),
        (" Bistable ", "bistable"),
    ],
)
def test_equivalent_spellings_agree(given, expected):
    assert matches(plain(given), plain(expected), 0.01)


@pytest.mark.parametrize(
    ("given", "expected"), [(0.2 + 1j, 0.2), (True, 1.0), (2, True), ("0.2", 0.2), (10**400, 1.0)]
)
def test_other_things_do_not(given, expected):
    assert not matches(plain(given), plain(expected), 0.01)


@pytest.mark.parametrize(
    ("name", "answer", "advice"),
    [
        ("star", 0.205, "You are close"),
        ("star", 20, "not a percentage"),
        ("star", [0.2], "should be a number"),
        ("growth", 0.3, "your function itself"),
        ("growth", lambda *_: None, "returns nothing"),
        ("growth", lambda *_: 7, "returns `7`, not `-0.29289`"),
        ("growth", lambda *_: {}["`<b>"], "raised `KeyError: ''<b>'`"),
    ],
)
def test_feedback_says_what_is_amiss(name, answer, advice):
    feedback = SHEET.check(name, answer)
    assert not feedback
    assert advice in feedback.message


def test_a_function_that_changes_its_arguments_does_not_spoil_later_checks():
    def careless(adjacency, infection, recovery):
        adjacency *= infection
        return np.linalg.eigvalsh(adjacency).max() - recovery

    assert SHEET.check("growth", careless)
    assert SHEET.check("growth", careless)


def test_unknown_names_are_refused_with_the_known_ones():
    with pytest.raises(ValueError, match="00_start_here"):
        Worksheet("00_begin")
    with pytest.raises(ValueError, match="00_start_here"):
        Worksheet("01_start_here")  # its answers could not be marked later
    with pytest.raises(ValueError, match="'ring'"):
        SHEET.ask("rung")


def test_a_right_answer_in_a_one_element_array_is_accepted():
    def growth_rate(adjacency, infection, recovery):
        return infection * np.linalg.eigvalsh(adjacency)[-1:] - recovery

    assert SHEET.check("growth", growth_rate)
    assert SHEET.check("star", np.array([[0.2]]))
    assert not SHEET.check("star", np.array([0.2, 0.2]))
