"""PAdES signatures from a PKCS#12 file. Nothing here uses the network or keeps the password."""

import logging
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from io import BytesIO
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.utils import CryptographyDeprecationWarning

from core.errors import InputError

# pyHanko imports algorithms that cryptography has deprecated, which is no concern of the user's.
with warnings.catch_warnings(action="ignore", category=CryptographyDeprecationWarning):
    from pyhanko.keys import load_certs_from_pemder_data
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import PdfSignatureMetadata, SimpleSigner, sign_pdf
    from pyhanko.sign.fields import SigSeedSubFilter
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko_certvalidator import ValidationContext

# pyHanko logs a traceback for each signer that it cannot trace, which the report states anyway.
for _name in ("pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_name).addHandler(logging.NullHandler())


class SigningKey:
    """A laboratory's key, unlocked for as long as this object lives."""

    def __init__(self, path: Path, password: str) -> None:
        content = _read(path, "signing key")
        secret = password.encode() or None
        try:
            key, certificate, _ = pkcs12.load_key_and_certificates(content, secret)
        except ValueError as error:
            raise InputError(
                f"{path} could not be unlocked: the password is wrong, or it is not a PKCS#12 "
                "file. Type the password again, or choose a .p12 or .pfx file."
            ) from error
        if key is None or certificate is None:
            raise InputError(
                f"{path} does not hold both a private key and its certificate. "
                "Export it again with the key included."
            )
        start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
        if not start <= datetime.now(UTC) <= end:
            raise InputError(
                f"The signing certificate in {path} is valid only from {start:%Y-%m-%d} to "
                f"{end:%Y-%m-%d}. Choose a current one, or issue without a signature."
            )
        common = certificate.subject.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
        self.name = str(common[0].value) if common else certificate.subject.rfc4514_string()
        self._signer = SimpleSigner.load_pkcs12_data(content, (), secret)

    def sign(self, pdf: bytes) -> bytes:
        details = PdfSignatureMetadata(
            field_name="Laboratory", subfilter=SigSeedSubFilter.PADES, md_algorithm="sha256"
        )
        signed = sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), details, signer=self._signer)
        return bytes(signed.getvalue())


@dataclass(frozen=True)
class Signature:
    """What one signature in a file shows."""

    signer: str
    key_sha256: str
    """Of the signer's certificate, for comparing with one that the laboratory publishes."""
    intact: bool
    covers_file: bool
    """Nothing was appended after the last signature."""
    trusted: bool


def read_signatures(pdf: bytes, trust: Sequence[Path] = ()) -> list[Signature]:
    """Check each signature, trusting only the certificates in the given PEM or DER files."""
    roots = []
    for path in trust:
        content = _read(path, "trusted certificate")
        try:
            for certificate in load_certs_from_pemder_data(content):
                _ = certificate.subject  # Parsing is lazy.
                roots.append(certificate)
        except (ValueError, TypeError) as error:
            raise InputError(
                f"{path} is not an X.509 certificate. Choose a PEM or DER file (.pem, .crt, .cer)."
            ) from error
    found = []
    for embedded in PdfFileReader(BytesIO(pdf), strict=False).embedded_regular_signatures:
        context = ValidationContext(trust_roots=roots, allow_fetching=False)
        status = validate_pdf_signature(embedded, context, skip_diff=True)
        found.append(
            Signature(
                signer=status.signing_cert.subject.human_friendly,
                key_sha256=status.signing_cert.sha256.hex(),
                intact=status.intact and status.valid,
                covers_file=status.coverage is SignatureCoverageLevel.ENTIRE_FILE,
                trusted=status.trusted,
            )
        )
    return found


def _read(path: Path, what: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"The {what} {path} could not be read ({error.strerror}). Choose the file again."
        ) from error
