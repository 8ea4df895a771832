"""Bringing data in from the clipboard, tables and Touchstone files."""
