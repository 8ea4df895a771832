from pathlib import Path

import pytest

from tests.support.transcript import ScriptedLibrary


@pytest.fixture
def bus(monkeypatch):
    """With a laboratory's copies of three profiles of format 1, which send what they always did."""
    library = ScriptedLibrary(monkeypatch)
    library.folder = Path(__file__).parents[2] / "samples" / "profiles-1"
    yield library
    library.finish()
