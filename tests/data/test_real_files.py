"""The readers on public files, as their authors saved them."""

import pytest

import epiwidgets as ew
from epiwidgets.data._describe import describe
from tests.real_files import FOLDER, needed

pytestmark = [needed, pytest.mark.filterwarnings("error::UserWarning")]


@pytest.mark.parametrize(
    ("name", "rows", "repeats", "nodes", "pairs", "first"),
    [
        ("workplace_InVS_tij.dat.zip", 9_827, 0, 92, 755, 28_820),
        ("hospital_lyon_contacts.dat.gz", 32_424, 0, 75, 1_139, 140),
        ("tnet_malawi_pilot.csv.gz", 102_293, 0, 86, 347, 0),
        ("baboons_proximity_data.txt.gz", 63_095, 0, 13, 78, 1_560_396_500),
        ("CollegeMsg.txt.gz", 59_835, 40, 1_899, 13_838, 1_082_040_961),
        ("out.sociopatterns-infectious", 17_298, 0, 410, 2_765, 1_247_652_139),
    ],
)
def test_contacts_read_without_options(name, rows, repeats, nodes, pairs, first):
    contacts = ew.read_contacts(FOLDER / name)
    graph = contacts.aggregate()
    assert (len(contacts), len(graph), len(graph.edges)) == (rows - repeats, nodes, pairs)
    assert contacts.time[0] == first
    assert (contacts.time % 20 == first % 20).all() or name.startswith("College")
    assert f"read {rows:,} rows" in repr(contacts)
    assert repr(contacts) in describe(FOLDER / name)
    assert ew.read_network(FOLDER / name).edges == graph.edges


def test_influenza():
    path = FOLDER / "influenza_england_1978_school.csv"
    assert ew.read_series(path).counts.max() == 298
    series = ew.read_series(path, population=763)
    assert series.time.tolist() == list(range(14))
    assert series.prevalence[5] == 298 / 763


@pytest.mark.parametrize(
    ("name", "nodes"), [("workplace", 92), ("hospital", 75), ("village", 86), ("baboons", 13)]
)
def test_the_pinned_checksums_are_those_of_the_files(name, nodes, mirrors):
    mirrors(FOLDER)
    assert len(getattr(ew.datasets, name)().nodes) == nodes
