import pytest

from app.store.store import Store


@pytest.fixture
def store(home):
    with Store(home) as opened:
        yield opened
