"""What the importer needs of the application: its own certificates, and the data folder."""

from dataclasses import replace
from pathlib import Path

from app.home import data_folder
from core.errors import InputError
from core.files.dcc.read import dcc_tables
from core.files.tables.read import read_tables
from core.files.tables.remembered import Remembered
from core.files.tables.table import Table
from core.files.text import decode, naming, read_bytes


def read_file(path: Path) -> list[Table]:
    """The tables of any file that is read, a Wavebench certificate's PDF among them."""
    if not read_bytes(path).startswith(b"%PDF-"):
        return read_tables(path)
    try:
        from app.certificate.opened import open_certificate

        attachments = open_certificate(path).attachments
    except InputError as error:
        raise InputError(
            f"{error} The pages of a PDF are not read: copy its table and paste it, or ask for a "
            "DCC or CSV."
        ) from None
    return _certificate_tables(path, attachments)


def remembered() -> Remembered:
    return Remembered(data_folder() / "import-layouts.json")


def _certificate_tables(path: Path, attachments: dict[str, list[bytes]]) -> list[Table]:
    """The results as the certificate states them, once it has been verified."""
    from app.certificate.report import Outcome
    from app.certificate.verify import verify
    from app.seal import DCC_NAME, RECORD_NAME
    from core.methods.gaps import traceability_gaps
    from core.records.certificate import CertificateRecord
    from core.records.provenance import links_behind

    with naming(path.name):
        if failed := [check for check in verify(path).checks if check.outcome is Outcome.FAILED]:
            raise InputError(
                f"The certificate does not verify. {failed[0].words} Ask the laboratory for the "
                "original file, or for its amendment."
            )
        tables = dcc_tables(decode(attachments[DCC_NAME][0]), path.name)
    record = CertificateRecord.model_validate_json(attachments[RECORD_NAME][0])
    origin = tables[0].origin and replace(
        tables[0].origin,
        # The record also holds what the standards themselves rest on.
        standards=links_behind(record.run),
        simulated=record.simulated,
        draft=record.draft,
        traceable=not traceability_gaps(record),
    )
    return [replace(table, origin=origin) for table in tables]
