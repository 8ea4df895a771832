"""The keys that every method's worksheet has."""

from typing import Annotated

from pydantic import PlainValidator

from core.errors import InputError
from core.worksheet.fields import Date, Frequency, RatioLimit, Resistance, Temperature, Text
from core.worksheet.table import Table

FORMAT = 1


def check_format(version: object) -> int:
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise InputError(f"This must be a whole number. Write format = {FORMAT}, or leave it out.")
    if version > FORMAT:
        raise InputError(
            f"The worksheet has format {version}, and this Wavebench reads up to {FORMAT}. "
            "Open it with a newer Wavebench."
        )
    return version


class Item(Table):
    """What was calibrated, for the certificate."""

    description: Text = ""
    maker: Text = ""
    model: Text = ""
    serial: Text = ""
    condition: Text = ""
    customer: Text = ""
    customer_address: Text = ""
    job_number: Text = ""
    adjustment: Text = ""
    technician: Text = ""
    temperature: Temperature | None = None
    humidity: Text = ""
    date: Date | None = None
    """When the readings were taken."""
    due: Date | None = None


class Laboratory(Table):
    name: Text = ""
    address: Text = ""


class OtherLimit(Table):
    """A source of error that has no key of its own, relative to the power that is measured."""

    source: Text
    limit: RatioLimit


class Sheet(Table):
    """Any reading may be a list of repeats.

    Lists of equal length that were read together are taken entry by entry, so that a drift common
    to them cancels. Each method says which readings count as read together.
    """

    format: Annotated[int, PlainValidator(check_format)] = FORMAT
    method: str
    frequency: Frequency
    simulated: bool = False
    """The readings came from the virtual bench."""
    impedance: Resistance = 50.0
    """Of the bench's lines. Touchstone data is converted to it."""
    cautions: tuple[Text, ...] = ()
    """Warnings that go with the readings into the result."""
    missing: tuple[Text, ...] = ()
    """Optional keys that this bench needs, and for which nobody had a figure."""
    item: Item | None = None
    laboratory: Laboratory | None = None
