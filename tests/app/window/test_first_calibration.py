"""The walk-through leads from a new station to a real, traceable certificate."""

from app.certificate.issuing import issued_record
from core.methods.gaps import traceability_gaps
from tests.support.first_calibration import Newcomer


def test_the_walk_through_ends_in_a_traceable_certificate(technician):
    newcomer = Newcomer(technician, "net-power")
    newcomer.enter_laboratory()
    newcomer.start().run_until()
    certificate = newcomer.issue()
    record = issued_record(technician.store, certificate.number)
    assert certificate.number.startswith("RF1-")
    assert not record.simulated
    assert not record.omitted
    assert not traceability_gaps(record)
    technician.click("page-home")
    assert technician.window.pages["home"].newcomer.isHidden()
