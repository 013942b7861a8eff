"""One module for each model, with its theory."""

from ._moved import keep_old_pickles_readable as _keep_old_pickles_readable

_keep_old_pickles_readable()
