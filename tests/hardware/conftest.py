import pytest

from tests.hardware.mocks.rack import Rack
from tests.hardware.mocks.servers import LINKS


@pytest.fixture
def rack():
    with Rack() as rack:
        yield rack


@pytest.fixture(params=LINKS)
def any_rack(request):
    """Once for each kind of link."""
    with Rack(LINKS[request.param]) as rack:
        yield rack
