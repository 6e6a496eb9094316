"""One package for each question, which turns its result into a Report; and the renderers of a Report."""
