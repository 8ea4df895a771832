import pytest

from tests.support.crash import begin, check_and_resume, run_and_kill


@pytest.mark.parametrize(
    ("name", "moments"),
    [("mount-efficiency", (3, 5)), ("net-power", (4,)), ("hybrid-mismatch", (1,))],
)
def test_a_killed_run_keeps_its_readings_and_resumes_to_a_certificate(home, name, moments):
    run_id, acknowledged = begin(home, name, seed=7), []
    for lines in moments:
        acknowledged += run_and_kill(home, name, run_id, after_lines=lines)[0]
    assert acknowledged
    check_and_resume(home, name, run_id, acknowledged)
