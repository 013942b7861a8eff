"""What the models that count time in steps share."""
