import threading
from contextlib import ExitStack
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from epiwidgets.data import datasets


@pytest.fixture
def mirrors(monkeypatch, tmp_path):
    """Call it with folders: loopback servers for them take the place of the real addresses."""
    monkeypatch.setenv("EPIWIDGETS_DATA", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(datasets, "_MIRRORS", ())
    with ExitStack() as stack:

        def serve(*folders):
            servers = []
            for folder in folders:
                handler = partial(SimpleHTTPRequestHandler, directory=folder)
                servers.append(stack.enter_context(HTTPServer(("127.0.0.1", 0), handler)))
                threading.Thread(target=servers[-1].serve_forever, args=[0.01]).start()
                stack.callback(servers[-1].shutdown)
            addresses = [f"http://127.0.0.1:{server.server_port}/" for server in servers]
            monkeypatch.setattr(datasets, "_MIRRORS", addresses)
            return servers

        yield serve
