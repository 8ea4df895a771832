import pytest

from tests.support.transcript import ScriptedLibrary


@pytest.fixture
def bus(monkeypatch):
    library = ScriptedLibrary(monkeypatch)
    yield library
    library.finish()
