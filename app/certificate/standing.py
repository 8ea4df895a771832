"""Whether a certificate is still in force, which only the station that holds it can say."""

from app.certificate.report import STANDING, Check, Outcome
from app.home import data_folder
from app.store.certificates import IssuedCertificate
from app.store.database import FILE_NAME
from app.store.station import STATION_FILE
from app.store.store import Store
from core.errors import WavebenchError
from core.records.wording import day, sentence


def standing_words(certificate: IssuedCertificate) -> str:
    """Blank while it is in force."""
    words = []
    if (ended := certificate.withdrawal) is not None:
        words.append(f"It was withdrawn on {day(ended.time)} by {ended.authoriser}.")
        words.append(f"Reason given: {sentence(ended.reason)}")
    if certificate.amended_by:
        words.append(f"It has been replaced by {certificate.amended_by}.")
    return " ".join(words)


def standing_here(number: str, record_json: bytes) -> Check:
    folder = data_folder()
    unknown = "Whether it is still in force: only the station that issued it knows."
    try:
        if any((folder / name).exists() for name in (FILE_NAME, STATION_FILE)):
            with Store(folder) as store:
                if (held := store.certificates.get(number)) is not None:
                    if store.certificates.record(number).encode() == record_json:
                        return _standing(held)
                    unknown += " This station holds a different certificate with that number."
    except (WavebenchError, OSError) as error:
        unknown = f"Whether it is still in force: this station's records cannot be read. {error}"
    return Check(STANDING, Outcome.NOT_ESTABLISHED, unknown)


def _standing(held: IssuedCertificate) -> Check:
    if held.in_force:
        return Check(STANDING, Outcome.ESTABLISHED, "This station holds it, and it is in force.")
    return Check(STANDING, Outcome.FAILED, standing_words(held))
