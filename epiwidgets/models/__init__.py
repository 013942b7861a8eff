"""One module for each model, with its theory."""
