import pytest

from app.certificate.export import export_points, export_run
from core.errors import InputError
from tests.support.certificates import EFFICIENCY, WORKSHEET, evaluated, made_up_run, pages
from tests.support.dcc import check_sense, texts
from tests.support.records import new_run, point


def test_worksheets_give_the_item_the_laboratory_and_the_date(tmp_path, home):
    pdf, dcc = tmp_path / "a.pdf", tmp_path / "a.xml"
    export_points([evaluated(WORKSHEET | {"laboratory": {"name": "Bench 2"}})], pdf=pdf, dcc=dcc)
    text = " ".join(pages(pdf.read_bytes()))
    for words in ("Bench 2", "Serial number 1001", "4 March 2025", "Supplied in a worksheet"):
        assert words in text
    assert f"{EFFICIENCY:.4f} ±" in text
    assert "counted as zero" in text
    check_sense(dcc.read_bytes())
    assert texts(dcc.read_bytes(), "dcc:endPerformanceDate") == ["2025-03-04"]
    assert not home.exists()


def test_a_worksheet_from_the_virtual_bench_stays_simulated(tmp_path):
    export_points([evaluated(WORKSHEET | {"simulated": True})], pdf=tmp_path / "a.pdf")
    assert all("SIMULATED ·" in page for page in pages((tmp_path / "a.pdf").read_bytes()))


@pytest.mark.parametrize(
    ("other", "complaint"),
    [
        (point(method="net-power"), "covers one method"),
        (point(worksheet={"item": {"serial": "2"}}), "item.serial: The worksheets disagree"),
    ],
)
def test_worksheets_of_different_things_are_refused(tmp_path, other, complaint):
    with pytest.raises(InputError, match=complaint):
        export_points([point(worksheet={"item": {"serial": "1"}}), other], pdf=tmp_path / "a.pdf")


def test_a_failure_leaves_the_old_file(tmp_path):
    pdf = tmp_path / "a.pdf"
    pdf.write_bytes(b"old")
    with pytest.raises(InputError, match="no results"):
        export_run(new_run(), pdf=pdf)
    with pytest.raises(InputError, match="its own file"):
        export_run(made_up_run(), pdf=pdf, dcc=pdf)
    assert pdf.read_bytes() == b"old"
