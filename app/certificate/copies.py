"""The files of a run's certificate: a fresh draft, or an issued one exactly as it was stored."""

from io import BytesIO

from app.certificate.dcc import write_dcc
from app.certificate.issuing import station_draft
from app.store.store import Store
from core.records.run import Run


def pdf_copy(store: Store, run: Run, number: str) -> bytes:
    """A blank number asks for the draft."""
    if number:
        return store.certificates.pdf(number)
    from app.certificate.render import render

    return render(station_draft(store, run)).pdf


def dcc_copy(store: Store, run: Run, number: str) -> bytes:
    if not number:
        return write_dcc(station_draft(store, run))
    from pypdf import PdfReader

    from app.seal import DCC_NAME

    # Taken out of the PDF, since a later release might write it differently.
    return PdfReader(BytesIO(store.certificates.pdf(number))).attachments[DCC_NAME][0]
