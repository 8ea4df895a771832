"""Where a station keeps its data."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    """The folder of the database, the log and the laboratory's own files. May not exist yet."""
    moved = os.environ.get("WAVEBENCH_HOME")
    return Path(moved) if moved else user_data_path("Wavebench", appauthor=False)
