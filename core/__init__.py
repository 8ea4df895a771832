"""Quantities, uncertainty, methods and records, free of Qt and VISA."""
