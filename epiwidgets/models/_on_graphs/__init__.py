"""What the four continuous-time models on a graph share."""
