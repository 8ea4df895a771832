import pytest

from app.store.store import Store
from tests.support.tuning_rig import Rig, tune_step


@pytest.fixture
def rig(home):
    """Starts a tuning step: `rig(goal, level, step=changes, **options)`."""
    rigs = []
    with Store(home) as store:

        def start(goal, level=1.0, step=None, **options):
            rigs.append(Rig(store, tune_step(goal, **step or {}), level, **options))
            return rigs[-1]

        yield start
        for each in rigs:
            each.close()
