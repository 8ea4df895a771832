"""Calibration tables and frequency lists, from CSV, TSV, aligned text, xlsx or the clipboard."""
