import gc
import os

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "WINDIR" in os.environ:
    # Off the screen, Qt finds no fonts on Windows by itself.
    os.environ.setdefault("QT_QPA_FONTDIR", f"{os.environ['WINDIR']}/Fonts")

settings.register_profile(
    "wavebench",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("wavebench")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep every test away from the user's own data folder."""
    folder = tmp_path / "home"
    monkeypatch.setenv("WAVEBENCH_HOME", str(folder))
    return folder


@pytest.fixture
def technician(qtbot, qapp, monkeypatch, home):
    """Someone at the real main window, on a station with no records."""
    from tests.support.wizard import at_a_new_station

    with at_a_new_station(qtbot, monkeypatch, home) as technician:
        yield technician


@pytest.fixture(autouse=True)
def no_widget_dies_on_a_worker(request):
    """What `widgets.interpreter` does for the application, for tests of its parts."""
    if "qtbot" not in request.fixturenames:
        yield
        return
    gc.disable()
    yield
    gc.collect(1)
    gc.enable()
