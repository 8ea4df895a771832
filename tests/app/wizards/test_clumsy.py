"""The quick version of benchmarks/clumsy.py: one seed for each method."""

import pytest

from tests.support.clumsy import Clumsy
from tests.support.procedures import assert_unharmed

RUNS = {
    "net-power": {"frequencies": "1 GHz; 2 GHz; 3 GHz"},
}


@pytest.mark.parametrize("name", RUNS)
def test_a_clumsy_technician_harms_nothing_and_certifies_no_gross_error(technician, name):
    clumsy = Clumsy(technician, name, RUNS[name], seed=1)
    assert clumsy.finish() == []
    assert_unharmed(clumsy.bench.virtual)
    assert sum(clumsy.made.values()) > 10
    assert not clumsy.missed["double press"] + clumsy.missed["wheel"]
