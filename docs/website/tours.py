"""Explorers whose point is a sequence of moves. On a page, the slider follows one such sequence."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from epiwidgets.widgets.acting_in_time import HeadTeacher
from epiwidgets.widgets.bounds_and_forecasts import ForecastByHand
from epiwidgets.widgets.rewiring_partnerships import RoundTrip


class Tour(NamedTuple):
    """`moves` works the explorer, and names each view that is to be a frame."""

    slider: str
    note: str
    moves: Callable[..., Iterator[str]]


def _down_and_up(trip: RoundTrip) -> Iterator[str]:
    yield f"start at {trip.value('break_ss'):g}"
    # Both jumps lie between two neighbors.
    down, up = (0.06, 0.05, 0.04, 0.036, 0.03), (0.04, 0.05, 0.06, 0.07, 0.074, 0.08)
    for way, stops in ("down", down), ("up", up):
        for stop in stops:
            trip.set(break_ss=stop)
            yield f"{way} to {stop:g}"


def _one_game(game: HeadTeacher) -> Iterator[str]:
    game.set(standing=2)
    yield f"day {game._today}"
    while not game._ended:
        game._go_on(3 if game._today < 28 else 14)
        game.refresh(wait=True)
        yield f"day {game._today}"


def _by_the_last_report(game: ForecastByHand) -> Iterator[str]:
    yield f"t = {game.value('until'):g}"
    while game._known < len(game._time):
        game._reveal()
        yield f"t = {game.value('until'):g}"


TOURS = {
    ForecastByHand: Tour(
        "reports known up to",
        "Here “you” always forecast that the last report will repeat. Guess before you move the "
        "slider. In the notebook you place each forecast yourself.",
        _by_the_last_report,
    ),
    RoundTrip: Tour(
        "a trip of wₛₛ",
        "Here the slider follows one trip, down and up again. In the notebook you make your own.",
        _down_and_up,
    ),
    HeadTeacher: Tour(
        "one game",
        "Here the slider follows one game, under the standing order to close a class that had two "
        "or more cases in three days. In the notebook you give the orders.",
        _one_game,
    ),
}
