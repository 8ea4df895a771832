"""The quick version of benchmarks/clumsy.py: one seed for each method."""

import pytest

from tests.support.by_hand import band
from tests.support.clumsy import JOBS, Clumsy

FREQUENCIES = {"net-power": 3, "cascade-power": 2, "hybrid-4": 2, "mount-tuned": 1}


@pytest.mark.parametrize("job", FREQUENCIES)
def test_a_clumsy_technician_harms_nothing_and_certifies_no_gross_error(technician, job):
    name, answers = JOBS[job]
    clumsy = Clumsy(technician, name, answers | band(name, FREQUENCIES[job]), seed=1)
    assert clumsy.finish() == []
    assert clumsy.harm == []
    assert sum(clumsy.made.values()) > 10
    assert not clumsy.missed["double press"] + clumsy.missed["wheel"]
