"""Carries out a tuning step, on the runner's thread."""
