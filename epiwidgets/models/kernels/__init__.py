"""The compiled loops. They trust their arguments: the models check them first."""
