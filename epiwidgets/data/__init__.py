"""Contacts, networks and series: reading, checking and named data sets."""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach(__name__, submodules=["datasets"])
