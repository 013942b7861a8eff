"""One look for all lessons, in Okabe and Ito's colors, which color-blind readers tell apart."""

BLUE = "#1f83c4"  # lighter than theirs, to stand out on the dark theme too
SKY = "#56b4e9"
GREEN = "#009e73"
ORANGE = "#e69f00"
RED = "#d55e00"
PURPLE = "#cc79a7"
GRAY = "#8c8c8c"
INK = "var(--jp-ui-font-color1)"  # black or white, with the theme

THEORY, SIMULATION = RED, BLUE
INFECTED, SUSCEPTIBLE, IMMUNE = RED, SKY, GREEN

# Both ramps darken steadily, so they survive gray print; ON_RAMP can be read on all of either.
HEAT = ("#fdf6e3", "#fbdfa5", "#f6b860", "#ea8c37", "#d55e00")
SPENDING = ("#ffffff", "#bfe6d9", "#66c4a8", "#009e73")
ON_RAMP = "#1a1a1a"
