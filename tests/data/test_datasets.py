import hashlib

import pytest

import epiwidgets as ew

NAME, CONTENT = "workplace_InVS_tij.dat.zip", b"20 1 2\n40 2 3\n"


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """One that holds the file, one that holds another under its name, and an empty one."""
    monkeypatch.setitem(ew.datasets._SHA256, NAME, hashlib.sha256(CONTENT).hexdigest())
    good, bad, empty = made = [tmp_path / name for name in ("good", "bad", "empty")]
    for folder in made:
        folder.mkdir()
    (good / NAME).write_bytes(CONTENT)
    (bad / NAME).write_bytes(b"20 1 2\n")
    return good, bad, empty


def go_offline(server):
    server.shutdown()
    server.server_close()


def test_messages():
    contacts = ew.datasets.messages()
    assert (len(contacts.nodes), len(contacts.aggregate().edges)) == (1_899, 13_838)
    assert len(contacts.binned(86_400)[0]) - 1 == 194
    assert "read 59,835 rows" in repr(contacts)
    assert "Panzarasa" in repr(contacts)
    assert ew.datasets.messages() is contacts


def test_a_download_is_credited_and_kept(mirrors, folders):
    (server,) = mirrors(folders[0])
    contacts = ew.datasets.workplace()
    assert contacts == ew.read_contacts(CONTENT)
    assert "SocioPatterns; Génois" in repr(contacts)
    assert "CC0" in repr(contacts)
    go_offline(server)
    assert ew.datasets.workplace() == contacts


def test_a_missing_or_wrong_file_falls_back_on_the_next_mirror(mirrors, folders):
    mirrors(*reversed(folders))
    assert len(ew.datasets.workplace()) == 2


def test_a_wrong_file_is_never_read(mirrors, folders, tmp_path):
    mirrors(folders[1])
    with pytest.raises(ew.EpiwidgetsError, match="wrong checksum"):
        ew.datasets.workplace()
    assert not list((tmp_path / "cache").iterdir())


def test_offline(mirrors, folders):
    go_offline(*mirrors(folders[0]))
    with pytest.raises(ew.EpiwidgetsError, match=r"offline\? ew.datasets.messages\(\) needs no"):
        ew.datasets.workplace()
