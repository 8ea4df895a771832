"""The grid of a reading step: a row for each point, and a column for each meter."""
