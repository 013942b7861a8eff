"""The one family of exceptions."""


class EpiwidgetsError(Exception):
    """Base of the errors that this package raises on purpose."""


class InputError(EpiwidgetsError, ValueError):
    """An argument or a file cannot be used. The message says why, and what would work."""


class SolverError(EpiwidgetsError, RuntimeError):
    """A numerical method failed on valid input, after its alternatives were tried."""
