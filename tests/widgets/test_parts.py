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
from epiwidgets.widgets import Explorer
from epiwidgets.widgets.colors import HEAT, RED
from epiwidgets.widgets.parts._axis import Axis
from epiwidgets.widgets.parts._controls import log_slider, slider
from epiwidgets.widgets.parts._jobs import Job
from epiwidgets.widgets.parts._lines import Line, Rule
from epiwidgets.widgets.parts._plot import Plot
from epiwidgets.widgets.parts._points import Points
from epiwidgets.widgets.parts._shading import Heat
from epiwidgets.widgets.start_here import Outbreak, ThresholdTheory
from tests.widgets.reading import press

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
        probe, drawn = Probe(), []
        assert probe.echo.y == [0.5]  # the first view does not wait for the event loop
        probe.echo.mark.observe(lambda change: drawn.append(change.new[0]), "y")
        await probe.drag_and_stall(0.1)
        assert not probe.echo.mark.visible
        probe.controls["infection"].value = 0.3
        await probe.finish()
        assert drawn == [0.3]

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
