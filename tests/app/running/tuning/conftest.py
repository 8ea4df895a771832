import pytest

from app.store.store import Store
from tests.support.tuning_rig import Rig, tune_step


@pytest.fixture
def store(home):
    with Store(home) as store:
        yield store


@pytest.fixture
def rig(store):
    """Starts a tuning step: `rig(goal, level, step=changes, **options)`."""
    rigs = []

    def start(goal, level=1.0, step=None, **options):
        rigs.append(Rig(store, tune_step(goal, **step or {}), level, **options))
        return rigs[-1]

    yield start
    for each in rigs:
        each.close()
