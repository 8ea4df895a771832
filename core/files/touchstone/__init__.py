"""Touchstone 1 and 2: cleaned and checked here, then converted by scikit-rf."""
