"""The errors that are shown to a technician, as opposed to faults in the program."""


class WavebenchError(Exception):
    """A failure whose message names the cause and the remedy, in whole sentences."""


class InputError(WavebenchError, ValueError):
    """Something typed or read from a file is impossible or ambiguous (exit status 2)."""


class InstrumentError(WavebenchError):
    """An instrument failed, or answered with something that is not a reading (exit status 1)."""


class CancelledError(Exception):
    """Raised by a progress callback to unwind long work that the technician has cancelled."""
