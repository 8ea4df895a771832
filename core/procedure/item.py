"""The form with which every procedure begins: what is being calibrated, for whom, by whom."""

import re
from collections.abc import Iterator

from core.procedure.fields import Entry
from core.procedure.steps import Ask, Finding
from core.quantities.kinds import Kind
from core.records.attempt import Attempt

ITEM = "item"


def item_step(description: str) -> Ask:
    """The form, with `description` as the item's default name. Only that much is required."""
    return Ask(
        key=ITEM,
        title="Item",
        group="Set-up",
        instruction="Say what is being calibrated. A certificate also needs the serial number, "
        "the customer, your name, the temperature and the humidity, now or when it is issued.",
        help="You can come back and correct this form at any time without losing a reading.",
        governs=False,
        check=_check_humidity,
        fields=(
            Entry(key="description", label="Item", default=description),
            Entry(key="maker", label="Maker", required=False),
            Entry(key="model", label="Model", required=False),
            Entry(key="serial", label="Serial number", required=False),
            Entry(key="condition", label="Condition on receipt", required=False),
            Entry(key="customer", label="Customer", required=False),
            Entry(key="job_number", label="Job number", required=False),
            Entry(key="technician", label="Measured by", required=False),
            Entry(key="temperature", label="Temperature", kind=Kind.TEMPERATURE, required=False),
            Entry(key="humidity", label="Relative humidity", required=False, help="In percent."),
            Entry(
                key="due",
                label="Next calibration due",
                kind=Kind.DATE,
                required=False,
                help="Only if the customer asked for one.",
            ),
        ),
    )


def _check_humidity(attempt: Attempt) -> Iterator[Finding]:
    text = attempt.answers.get("humidity", "")
    numbers = [float(n.replace(",", ".")) for n in re.findall(r"\d+(?:[.,]\d+)?", text)]
    if text and (not numbers or max(numbers) > 100 or text.startswith(("-", "−"))):
        yield Finding('Give the relative humidity from 0 to 100, like "45 %".', field="humidity")
