"""Made-up runs with every kind of evidence that a certificate lays out."""

import math
from datetime import UTC, date, datetime, timedelta
from io import BytesIO

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from pypdf import PdfReader, PdfWriter

from app.certificate.drafting import draft
from core.methods.evaluate import evaluate
from core.records.attempt import AttemptStatus, Tuning
from core.records.equipment import Equipment, EquipmentKind, Link
from core.records.laboratory import Laboratory, Person
from core.records.run import Point
from core.result import BudgetLine, MonteCarlo
from tests.support.records import attempt, complete_run, figure, point, reading

LABORATORY = Laboratory(
    name="Microwave Standards Laboratory",
    address="Building 4\nWaveguide Road",
    country="GB",
    station_prefix="MSL",
    people=(Person(name="The head", title="Head of laboratory", authorises=True),),
)
ITEM = {
    "maker": "Example Instruments",
    "condition": "Good; flange clean",
    "customer": "Example Radar Works",
    "customer_address": "2 Antenna Lane",
    "technician": "The technician",
    "temperature": "23.1",
    "humidity": "45 %",
}
SHORT = Equipment(
    id="short",
    kind=EquipmentKind.SHORT,
    name="Quarter-wave short",
    serial="S-17",
    certificate="EXT-204",
    due=date(2026, 1, 31),
    chain=(Link(name="Reference short", serial="R-1", certificate="NAT-9"),),
)


def efficiency(value=0.973124, uncertainty=0.00416, interval=None):
    """`interval` makes Monte Carlo disagree with the GUM result."""
    u = uncertainty / 2
    lines = (
        BudgetLine(
            source=source,
            limit=part * u * 3**0.5,
            standard_uncertainty=part * u,
            distribution=shape,
        )
        for source, part, shape in (
            ("Reference short", 0.6, "rectangular"),
            ("Tuning of Ty", 0.8, "U-shaped"),
        )
    )
    check = MonteCarlo(
        mean=value,
        standard_uncertainty=u,
        interval=interval or (value - uncertainty, value + uncertainty),
        trials=100_000,
        seed=1,
        validates_gum=interval is None,
    )
    return figure(value, uncertainty).model_copy(
        update={"budget": tuple(lines), "monte_carlo": check}
    )


def sweep(count):
    return tuple(
        point(
            frequency_hz=8.2e9 + n * 21e6,
            efficiency=efficiency(0.97 - n * 1e-4 + 0.002 * math.sin(n / 9), 0.004 + n * 1e-5),
            calibration_factor=figure(0.96 - n * 1e-4, 0.005, "Calibration factor"),
        )
        for n in range(count)
    )


def tuned(step="tx", depth_db=68.0, **fields):
    trace = tuple((n / 10, depth_db * (n / 199) ** 2) for n in range(200))
    tuning = Tuning(
        goal="null",
        target=60.0,
        depth_db=depth_db,
        x_label="Time / s",
        y_label="Null depth / dB",
        trace=trace,
    )
    made = attempt(step, tuner="Tx", tuning=tuning, readings=(reading(),), **fields)
    return made.model_copy(update={"title": "Null with Tx"})


def troubled(frequency_hz=8.221e9):
    """A reading that was doubted and confirmed, and one that was corrected."""

    def taken(step, value, **fields):
        readings = (reading(value).model_copy(update={"frequency_hz": frequency_hz}),)
        return attempt(step, readings=readings, **fields)

    doubt = ("The ratio is 3 dB from its neighbours. Look at the <b>flange</b>.",)
    return [
        taken("short", 1e-3, findings=doubt, doubts=doubt, waiver="Seen twice"),
        taken("level", 1e-2, status=AttemptStatus.SUPERSEDED, superseded_by="The technician"),
        taken("level", 1e-3, correction="Slip of the finger"),
    ]


def made_up_run(points=None, item=None, more=(), **fields):
    points = points or (point(efficiency=efficiency()),)
    run = complete_run(item=ITEM | (item or {}), equipment=(SHORT,), points=points, **fields)
    return run.model_copy(update={"attempts": (*run.attempts, *more)})


def record(run=None, laboratory=LABORATORY, **fields):
    return draft(run or made_up_run(), laboratory).model_copy(update=fields)


def pages(pdf):
    """The text of each page, singly spaced."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


# Solved wave by wave for a planted efficiency of EFFICIENCY.
EFFICIENCY = 0.918742
WORKSHEET = {
    "method": "mount-efficiency",
    "variant": "exact",
    "frequency": "9.3 GHz",
    "resistances": ["140 ohm", "200 ohm", "260 ohm"],
    "detector": {"r1": "0.2478251285 mW", "r3": "0.1324079325 mW", "difference": "0.7424989655 mW"},
    "short": {"power": "9.307948484 mW", "reflection": 1.0},
    "limits": {"reading": "0.2 %"},
    "item": {"description": "Barretter mount", "serial": "1001", "date": "2025-03-04"},
}


def evaluated(worksheet=WORKSHEET):
    return Point(worksheet=worksheet, result=evaluate(worksheet, trials=4000))


def altered(path, edit):
    """Open a PDF, let `edit(writer)` change it, and save it again."""
    writer = PdfWriter(clone_from=BytesIO(path.read_bytes()))
    edit(writer)
    writer.write(path)


def replace_attachment(writer, name, change):
    (attachment,) = (each for each in writer.attachment_list if each.name == name)
    attachment.pdf_object["/EF"]["/F"].set_data(change(attachment.content))


def signing_key(folder, name="Test key", password="sesame", days=30):
    """A self-signed PKCS#12 file, and its certificate as PEM."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    now = datetime.now(UTC)
    usage = x509.KeyUsage(True, True, False, False, False, True, False, False, False)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=9))
        .not_valid_after(now + timedelta(days=days))
        .add_extension(usage, critical=True)
        .sign(key, hashes.SHA256())
    )
    locked = serialization.BestAvailableEncryption(password.encode())
    p12, pem = folder / f"{name}.p12", folder / f"{name}.pem"
    p12.write_bytes(pkcs12.serialize_key_and_certificates(b"", key, certificate, None, locked))
    pem.write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    return p12, pem
