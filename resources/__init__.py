"""Data files: templates, icons, instrument profiles and example worksheets.

Private: docs/python-interface.md lists what programs may rely on.
"""

from pathlib import Path

FOLDER = Path(__file__).parent
