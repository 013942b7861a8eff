import asyncio
import csv
import gc
import io
import threading

import networkx as nx
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances

import epiwidgets as ew
from epiwidgets.widgets import (
    Axis,
    Explorer,
    Heat,
    Job,
    Line,
    Links,
    Movie,
    Network,
    Plot,
    Points,
    Rule,
    log_slider,
    slider,
)
from epiwidgets.widgets._decay import measured_decay, trial
from epiwidgets.widgets.colors import HEAT, RED
from epiwidgets.widgets.start_here import Outbreak, ThresholdTheory
from tests.widgets.reading import click, drawn, press

PATH = ew.StaticSIS(nx.path_graph(3), 0.5, 1)


class Probe(Explorer):
    """Its job echoes the infection rate, once the gate is open."""

    def __init__(self, model=PATH, label="echo", **job):
        self.asked = []
        self.gate, self.entered = threading.Event(), threading.Event()
        self.gate.set()
        plot = Plot(Axis("x"), Axis("y"))
        self.echo = Points(plot, label, RED)
        super().__init__(
            "Why?",
            model,
            {
                "infection": slider("β", model.infection, 0, 1, 0.1),
                "recovery": log_slider("δ", model.recovery, 0.1, 10),
            },
            [plot],
            jobs=[Job(self.work, [self.echo], depends=["infection"], **job)],
            presets={"Fig. 1": {"infection": 2.345}},
        )

    def draw(self):
        return f"g = {self.model.growth_rate():.2f}, and {1 / (self.value('infection') - 0.9):.0f}"

    def slow(self, value):
        self.entered.set()
        self.gate.wait()
        return 1 / (value - 0.8) * 0 + value

    async def work(self, task):
        self.asked.append(task.asked)
        self.echo.set(0, await task.run(self.slow, self.value("infection")))

    async def drag_and_stall(self, value):
        self.gate.clear()
        self.entered.clear()
        self.controls["infection"].value = value
        await asyncio.to_thread(self.entered.wait)

    async def finish(self):
        self.gate.set()
        await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})


def test_a_result_of_an_earlier_setting_is_never_drawn():
    async def scenario():
        probe, shown = Probe(), []
        assert probe.echo.y == [0.5]  # the first view does not wait for the event loop
        probe.echo.mark.observe(lambda change: shown.append(change.new[0]), "y")
        await probe.drag_and_stall(0.1)
        assert not probe.echo.mark.visible
        probe.controls["infection"].value = 0.3
        await probe.finish()
        assert shown == [0.3]

    asyncio.run(scenario())


def test_cancel_stops_the_job_and_offers_to_run_it_again():
    async def scenario():
        probe = Probe()
        await probe.drag_and_stall(0.1)
        probe._cancel.click()
        await probe.finish()
        assert not probe.echo.mark.visible
        assert "Cancelled" in probe._result.value
        probe._cancel.click()
        await probe.finish()
        assert probe.echo.y == [0.1]

    asyncio.run(scenario())


def test_a_preview_runs_by_itself_and_run_again_keeps_the_size_that_was_asked_for():
    async def scenario():
        probe = Probe(button="In full", preview=True)
        press(probe, "In full")
        press(probe, "Cancel")
        press(probe, "Run again")
        await probe.finish()
        probe.set(infection=0.1)
        assert probe.asked == [False, True, False]

    asyncio.run(scenario())


def test_a_job_is_left_alone_by_controls_that_it_does_not_depend_on():
    probe = Probe()
    probe.entered.clear()
    assert probe.set(recovery=2).echo.y == [0.5]
    assert not probe.entered.is_set()


@pytest.mark.parametrize("bad", [0.9, 0.8], ids=["theory", "job"])
def test_an_error_shows_inside_and_clears_again(bad):
    probe = Probe().set(infection=bad)
    assert "ew-error" in probe._result.value
    assert "ZeroDivisionError" in repr(probe)
    assert "ew-error" not in probe.set(infection=0.2)._result.value


def test_a_preset_keeps_its_exact_value_beyond_the_range_and_between_steps():
    probe = Probe().set(recovery=3).set("Fig. 1")
    probe.controls["infection"].set_state({"value": 2.3})  # the browser's rounded echo
    assert (probe.model.infection, probe.model.recovery) == (2.345, 1)
    assert probe._preset.value == "Fig. 1"
    probe.controls["infection"].set_state({"value": 2.2})
    assert (probe.model.infection, probe._preset.value) == (2.2, "Your own setting")


def test_a_students_rates_by_node_keep_their_pattern():
    own = PATH.replace(infection=[0.1, 0.2, 0.3])
    probe = Probe(own)
    assert probe.model == own
    np.testing.assert_allclose(probe.set(infection=0.4).model.infection, [0.2, 0.4, 0.6])


def test_text_stays_text_in_the_legend_the_still_and_the_csv(tmp_path):
    label = "=<b>$x^$"
    probe = Probe(label=label)
    assert "&lt;b&gt;" in probe.plots[0]._legend.value
    assert probe._repr_mimebundle_()["image/png"]
    probe.save_csv(tmp_path / "data.csv")
    [row] = csv.DictReader(io.StringIO((tmp_path / "data.csv").read_text("utf-8-sig")))
    assert (row["series"], row["y"]) == ("'" + label, "0.5")
    with pytest.raises(ew.InputError, match="exists already"):
        probe.save_csv(tmp_path / "data.csv")


def test_closing_frees_every_widget():
    Outbreak().close()  # anything that the libraries make only once
    gc.collect()
    before = set(_instances)
    Outbreak().close()
    assert [type(_instances[key]) for key in set(_instances) - before] == []


def test_a_log_axis_leaves_a_gap_at_zero_and_a_rule_follows_the_limits():
    plot = Plot(Axis("x"), Axis("y", log=True))
    rule = Rule(plot, "", RED)
    rule.at(x=1)
    Line(plot, "", RED).set([0, 1, 2], [0, 0.03, 40])
    np.testing.assert_array_equal(plot.series[1].mark.y, [np.nan, 0.03, 40])
    assert list(rule.mark.y[:2]) == [plot.y.scale.min, plot.y.scale.max] == [0.01, 100]


def test_an_axis_does_not_magnify_rounding_errors():
    plot = Plot(Axis("x"), Axis("y"))
    Line(plot, "", RED).set([0, 1], [6e-17, 1.6e-16])
    assert (plot.y.scale.min, plot.y.scale.max) == (0, 1)


def test_empty_cells_of_a_map_are_clear():
    heat = Heat(Plot(Axis("x"), Axis("y")), "level", HEAT)
    heat.set([0, 1], [0, 1], [[0, 1], [np.nan, 0.5]])
    assert heat.mark.color.tolist() == [[0, 4], [-1, 2]]


def test_a_setting_that_cannot_be_drawn_exports_nothing_of_the_one_before():
    explorer = Outbreak().set(recovery=1e200)
    assert explorer.to_frame().empty
    assert explorer._repr_mimebundle_()["image/png"]
    assert len(explorer.set(recovery=1).to_frame())


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["Medici", "Strozzi", 7], ["Med", "Str", "7"]),
        (["Alice", "Alina", "Bo"], []),
        ([1157, 1232, 1310], []),
    ],
)
def test_a_label_never_names_another_node(names, labels):
    explorer = Outbreak(ew.StaticSIS(nx.path_graph(names), 1, 1))
    assert explorer.to_frame().value.dropna().tolist() == labels


def test_an_axis_that_grows_holds_still_until_the_data_pass_it():
    plot = Plot(Axis("x"), Axis("y", 0, 0.55, grows=True))
    line, tops = Line(plot, "", RED), []
    for y in 0.1, 0.93, 0.5:
        line.set([0, 1], [0, y])
        tops.append(plot.y.scale.max)
    assert tops == [0.55, 1, 0.55]


def test_a_slider_widens_no_further_than_it_must():
    assert slider("chance", 1, 0.01, 0.5, 0.01).max == 1


def test_an_explorer_says_what_it_changed_in_a_students_model():
    uneven = PATH.replace(infection=[0.1, 0.2, 0.3])
    assert "to suit this explorer: infection." in ThresholdTheory(model=uneven)._heading.value
    for untouched in Outbreak(uneven), ThresholdTheory(PATH.replace(infection=0.37)), Outbreak():
        assert "Changed" not in untouched._heading.value


def test_the_error_of_a_measured_decay_is_twice_its_scatter_between_seeds():
    alone = ew.StaticSIS(nx.empty_graph(20), 0, 1)
    found = np.array(
        [measured_decay(alone.simulate(3, 200, 1.0, seed, points=21)) for seed in range(200)]
    )
    slopes, errors = found.T
    assert slopes.mean() == pytest.approx(-1, abs=0.01)
    assert errors.mean() == pytest.approx(2 * slopes.std(), rel=0.15)
    assert np.isnan(measured_decay(trial(alone, 1e4, 800))).all()


def test_a_scan_draws_each_result_with_its_error_bar():
    plot = Plot(Axis("x"), Axis("y"))
    points = Points(plot, "squares")

    async def work(task):
        task.say(str(await task.scan(points, [1, 2, 3], lambda x: (x * x, x / 10))))

    explorer = Explorer("Why?", None, {}, [plot], jobs=[Job(work, [points])])
    assert explorer.summary == "[(1, 0.1), (4, 0.2), (9, 0.3)]"
    assert drawn(explorer, "squares").y.tolist() == [1, 4, 9]
    bars = drawn(explorer, "squares: error bars")
    assert bars.y.tolist() == pytest.approx([0.9, 1.1, 3.8, 4.2, 8.7, 9.3])
    points.clear()
    assert explorer.to_frame().empty


def test_lines_that_share_a_key_show_all_their_colors_before_one_label():
    plot = Plot(Axis("x"), Axis("y"))
    for color in "#111111", "#222222":
        Line(plot, f"_in {color}", color, key="theory").set([0, 1], [0, 1])
    legend = plot._legend.value
    assert legend.count("theory") == legend.count("<span>") == 1
    assert legend.index("#111111") < legend.index("#222222") < legend.index("theory")


def test_small_ticks_are_powers_of_ten_under_the_names_that_a_browser_gives_them():
    axis = Axis("x", 1e-7, 1e-5, log=True)
    labels = axis.widget.tick_labels
    assert (labels["1e-7"], labels["0.000002"]) == ("10⁻⁷", "2×10⁻⁶")
    axis.set(1e-5, 1)
    assert axis.widget.tick_labels["1"] == "1"
    axis.set(0.01, 1)
    assert axis.widget.tick_labels is None


def test_links_given_as_a_graph_go_by_name():
    network = Network(nx.path_graph("abc"))
    links = Links(network)
    links.show(nx.Graph([("c", "b")]))
    np.testing.assert_array_equal(links.x[:2], network.positions[[2, 1], 0])
    with pytest.raises(ew.InputError, match="no nodes"):
        links.show(nx.Graph([("a", "z")]))


def test_the_error_of_a_click_or_a_button_shows_in_the_explorer():
    plot = Plot(Axis("x"), Axis("y"))
    plot.on_click(lambda x, y: x / y)
    explorer = Explorer("Why?", None, {}, [plot], buttons={"Look up": lambda: {}["key"]})
    click(plot, 1, 0)
    assert "ZeroDivisionError" in explorer.summary
    press(explorer, "Look up")
    assert "KeyError" in explorer.summary


def test_a_link_can_bow_out_and_point_to_its_second_node():
    links = Links(Network([[-1, 0], [1, 0]]), bend=0.1, arrows=True)
    links.show([(0, 1)])
    (x, y), (head_x, head_y) = (links.x[:9], links.y[:9]), (links.x[10:13], links.y[10:13])
    assert (x[0], x[4], x[8], y[0], y[4], y[8]) == pytest.approx((-1, 0, 1, 0, 0.2, 0))
    assert head_x[1] > max(head_x[0], head_x[2])
    assert head_y[1] == pytest.approx(0.2)
    links.show([])
    assert not links.x.size


def test_a_movie_tells_the_exposed_from_the_susceptible():
    model = ew.Static(nx.complete_graph(12), 0.3, 1, disease=ew.Disease(latent=2))
    history, movie = model.history(3, 0.5, seed=1), Movie(Network(model.graph))
    movie.load(history, opening=1)
    shown = {series.label: len(series.x) for series in movie.network.series}
    assert shown["exposed"] == history.exposed[-1].sum() > 0
    assert shown["susceptible"] + shown["exposed"] + shown["infected"] == 12
    movie.load(model.replace(disease="SIS").history(3, 0.5, seed=1))
    assert "exposed" not in movie.network._legend.value
