"""The parts of `docs/build.py`, which makes the website of the course."""
