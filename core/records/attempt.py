"""What happened at one step of a run."""

from datetime import datetime
from enum import StrEnum

from core.model import Model
from core.records.equipment import Equipment
from core.records.instruments import Ambient, InstrumentState, SensorFactor

TYPED_BY_HAND = "Typed by the technician"


class Origin(StrEnum):
    INSTRUMENT = "instrument"
    TYPED = "typed"
    SIMULATED = "simulated"


class Reading(Model):
    """One raw reading, never changed once stored."""

    role: str
    value: float
    imaginary: float = 0.0
    """Only a reflection has one."""
    unit: str
    """"W", "dB", "ohm", or "" for a reflection."""
    frequency_hz: float
    time: datetime
    instrument: str
    origin: Origin
    tag: str = ""
    """Tells the readings of one role in one step apart, such as "maximum"."""

    @property
    def typed(self) -> bool:
        """Also on a bench that is partly virtual, where its origin says that it is simulated."""
        return self.instrument == TYPED_BY_HAND


class Tuning(Model):
    """The tuning that a step reached, with the evidence for it."""

    goal: str
    """"null", "flatness" or "extremes"."""
    target: float | None = None
    depth_db: float | None = None
    at_noise_floor: bool = False
    """The null is deeper than `depth_db`, which is all that the detector can show."""
    flatness: float | None = None
    """(max − min)/mean of the power ratio over a whole stroke."""
    maximum: float | None = None
    minimum: float | None = None
    """Of the signal over its reference; in the signal's unit where there is no reference."""
    settings: dict[str, float] = {}
    """The controls' final positions, where they are known."""
    x_label: str = ""
    y_label: str = ""
    trace: tuple[tuple[float, float], ...] = ()
    """A few hundred points at most, for the certificate's plot."""


class AttemptStatus(StrEnum):
    OPEN = "open"
    """Begun and not ended: interrupted by a fault, a pause or a crash."""
    ACCEPTED = "accepted"
    FAILED = "failed"
    SUPERSEDED = "superseded"


class Attempt(Model):
    """One go at a step, or at one point of a reading step. At most one go at each is accepted."""

    step: str
    """The step's key; for a reading step, the key of one of its points."""
    title: str
    started: datetime
    status: AttemptStatus = AttemptStatus.OPEN
    ended: datetime | None = None
    readings: tuple[Reading, ...] = ()
    answers: dict[str, str] = {}
    """A form's entries as typed, by field."""
    equipment: dict[str, Equipment] = {}
    """The register's entries as they stood that day, by field."""
    files: dict[str, str] = {}
    """The cleaned text of imported Touchstone files, by field."""
    earlier: dict[str, dict[str, "Attempt"]] = {}
    """Accepted attempts reused from an earlier run, by field and step."""
    tuner: str = ""
    """The tuner that this attempt moved."""
    tuning: Tuning | None = None
    findings: tuple[str, ...] = ()
    """What the step's check objected to or warned of."""
    waiver: str = ""
    """The reason given for going on although the check failed."""
    doubts: tuple[str, ...] = ()
    """Those of the findings that say that a reading is not as expected, and were waived."""
    correction: str = ""
    """Why typed values of the attempt that this one supersedes were changed."""
    target_w: float | None = None
    """The power that a point was levelled to."""
    factors: dict[str, SensorFactor] = {}
    """Of a form, by role: whether the meter applies its sensor's calibration factor."""
    instruments: dict[str, InstrumentState] = {}
    """By role, as read back; only where that is not as the run's earlier attempts have it."""
    ambient: Ambient | None = None
    """The thermometer's reading within a minute of the end, where the bench has one."""
    ambient_fault: str = ""
    """Why the bench's thermometer gave none."""
    superseded_by: str = ""
    """The technician who redid the step."""
    superseded_at: datetime | None = None

    def values(self, role: str, frequency_hz: float | None = None) -> list[float]:
        """A role's readings in the order taken, at one frequency or at all."""
        return [
            reading.value
            for reading in self.readings
            if reading.role == role and frequency_hz in (None, reading.frequency_hz)
        ]
