"""Read a Touchstone file. scikit-rf sees only text that has been checked and written afresh."""

import io
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.files.text import check_size, naming, read_text
from core.files.touchstone.header import MOST_PORTS, Options
from core.files.touchstone.impedances import in_words, renormalised
from core.files.touchstone.network import Touchstone, version_2_text
from core.files.touchstone.scan import Scan, scan
from core.quantities.display import format_frequency, format_quantity
from core.quantities.frequencies import HIGHEST_FREQUENCY_HZ
from core.quantities.units import HERTZ

_REPEATS_AGREE = 0.001
_LARGEST_NUMBER = 1e12
_NUMBERS_AT_A_TIME = 20_000
"""scikit-rf takes over 100 bytes for each number while it reads."""


def read_touchstone(path: Path | str, *, reference_ohm: float | None = 50.0) -> Touchstone:
    """See `parse_touchstone`."""
    return parse_touchstone(read_text(path), Path(path).name, reference_ohm=reference_ohm)


def parse_touchstone(text: str, name: str, *, reference_ohm: float | None = 50.0) -> Touchstone:
    """S-parameters referred to the bench's `reference_ohm`, or with None to the file's own.

    Messages and warnings begin with `name`. Its extension, if any, gives the number of ports.
    """
    extension = re.search(r"\.[syz]([1-9][0-9]?)p$", name.strip(), re.IGNORECASE)
    ports = int(extension[1]) if extension and int(extension[1]) <= MOST_PORTS else None
    with naming(name):
        check_size(text)
        return network_from(scan(text, ports), name, reference_ohm)


def network_from(found: Scan, name: str, reference_ohm: float | None) -> Touchstone:
    """Check and convert the numbers of a file in any format."""
    options = found.header.options or Options()
    ports = found.header.ports or 1
    if options.defaults_used:
        found.notes.append(
            "The option line is incomplete, so the standard's default applies: "
            f"{', and '.join(options.defaults_used)}."
        )
    rows = np.array(found.numbers).reshape(len(found.lines), -1)
    frequencies_hz = _frequencies(rows[:, 0], options, found)
    pairs = _full_matrices(_checked_pairs(rows[:, 1:], options, found), ports, found)
    stated = tuple(found.header.reference_ohm or options.reference_ohm)
    wanted = reference_ohm or stated[0].real
    ohms, definition = _references(found, stated, wanted)
    # Version 1 gives impedances and admittances already divided by the reference.
    scale = (1.0,) if found.header.version == 1 else tuple(z.real for z in stated)
    try:
        with np.errstate(all="ignore"):
            s = _to_s_parameters(pairs, ports, options, scale)
            if (ohms != wanted).any():
                s = renormalised(s, ohms, wanted, definition)
    except np.linalg.LinAlgError:
        s = np.full((len(rows), ports, ports), np.nan, dtype=np.complex128)
    _refuse_rows(
        ~(np.abs(s) < _LARGEST_NUMBER).all(axis=(1, 2)),
        found,
        f"The row cannot be converted to S-parameters at {wanted:g} Ω. Export those instead.",
    )
    kept = _in_order(frequencies_hz, s, found)
    notes = tuple(dict.fromkeys(found.notes))
    uncertainty = np.array(found.uncertainties)[kept] if found.uncertainties else None
    return Touchstone(name, frequencies_hz[kept], s[kept], float(wanted), notes, uncertainty)


def _references(
    found: Scan, stated: tuple[complex, ...], wanted: float
) -> tuple[NDArray[np.complex128], str]:
    """By row and port, with the definition of the waves. Comments outrank the option line."""
    shape, comments = (len(found.lines), found.header.ports or 1), found.impedances
    if len(stated) not in (1, shape[1]):
        raise InputError(
            f"It gives {len(stated)} reference impedances for {shape[1]} ports. Give one for each."
        )
    is_s = (found.header.options or Options()).parameter == "s"
    given = comments.of_rows(*shape) if is_s else None
    ohms = np.broadcast_to(np.array(stated, dtype=np.complex128), shape) if given is None else given
    _refuse_rows(
        ~((ohms.real >= 0.01) & (np.abs(ohms) <= 1e5)).all(axis=1),
        found,
        "The port impedance is not that of a line that carries power. Leave out the point, or "
        "export the file renormalised to 50 Ω.",
    )
    if (ohms == 1).all():
        found.notes.append("Its reference of 1 Ω is taken to mean the line's own impedance.")
        ohms = ohms * wanted
    elif (ohms != wanted).any():
        source = "The file is referred to" if given is None else "Its port impedances are given as"
        found.notes.append(
            f"{source} {in_words(ohms)}, and it has been converted to the bench's {wanted:g} Ω."
        )
        if given is not None and ohms.real.min() > 150:
            found.notes.append(
                "If the part is in waveguide, that conversion is wrong: delete the port "
                "impedances, so that the data refers to the guide itself."
            )
        if found.uncertainties:
            found.notes.append("Its uncertainties hold for its own impedance, and are not used.")
            found.uncertainties = []
    if given is None and found.says_not_renormalised:
        found.notes.append(
            "A comment says that the data is not renormalised. It is taken to refer to the "
            "impedance of the line itself."
        )
    if given is None and (others := comments.mentioned - {z.real for z in stated}):
        found.notes.append(
            f"A comment speaks of {min(others):g} Ω, but the option line is followed. If the data "
            f"refers to {min(others):g} Ω, put that after the R of the option line."
        )
    if given is None and comments.unread:
        found.notes.append(
            "A comment on the port impedance is not understood, so the option line's is used. "
            "Check that they agree."
        )
    return ohms, comments.definition or ("power" if given is None else "traveling")


def _frequencies(column: NDArray[np.float64], options: Options, found: Scan) -> NDArray[np.float64]:
    _refuse_rows(column < 0, found, "The frequency is negative. Check the row.")
    scale = 10.0 ** HERTZ[options.unit]
    unit = format_quantity(scale, "Hz").removeprefix("1 ")
    _refuse_rows(
        column > HIGHEST_FREQUENCY_HZ / scale,
        found,
        f"In {unit}, as the option line has it, the frequency is above 2 THz. If the "
        "frequencies are in Hz or another unit, correct the option line.",
    )
    # Whole hertz stay whole, though 2.3 × 1e9 in binary is not.
    hertz = column * scale
    return np.where(np.abs(hertz - np.rint(hertz)) < 1e-15 * hertz, np.rint(hertz), hertz)


def _checked_pairs(
    numbers: NDArray[np.float64], options: Options, found: Scan
) -> NDArray[np.float64]:
    pairs = numbers.reshape(len(numbers), -1, 2)
    sizes = pairs[:, :, 0]
    if options.form == "db":
        sizes[np.isneginf(sizes)] = -1e4  # how simulators write an exact zero
    too_large = (np.abs(pairs) >= _LARGEST_NUMBER).any(axis=(1, 2))
    if options.form == "db":
        too_large |= (sizes > 200).any(axis=1)
    _refuse_rows(too_large, found, "A number is far too large. Measure that point again.")
    if options.form == "ma":
        _refuse_rows(
            (sizes < 0).any(axis=1),
            found,
            "A magnitude is negative. If the data is in dB or in real and imaginary parts, "
            "write DB or RI in the option line.",
        )
    return pairs


def _full_matrices(pairs: NDArray[np.float64], ports: int, found: Scan) -> NDArray[np.float64]:
    """Every element, in row order."""
    header = found.header
    index = np.arange(ports * ports).reshape(ports, ports)
    if header.matrix != "full":
        rows, columns = (np.tril_indices if header.matrix == "lower" else np.triu_indices)(ports)
        index[rows, columns] = index[columns, rows] = np.arange(len(rows))
    elif ports == 2 and header.s21_first is not False:
        index = index.T
        if header.s21_first is None and not np.array_equal(pairs[:, 1], pairs[:, 2]):
            if header.version == 2:
                raise InputError(
                    "It does not say whether S21 or S12 comes first. Add the line "
                    '"[Two-Port Data Order] 21_12" or "[Two-Port Data Order] 12_21".'
                )
            if found.columns_say_s12_first:
                found.notes.append(
                    "A comment lists S12 before S21, but the columns are read in the standard's "
                    "order: S11, S21, S12, S22. Check which is right."
                )
    return pairs[:, index.ravel()].reshape(len(pairs), -1)


def _to_s_parameters(
    pairs: NDArray[np.float64], ports: int, options: Options, reference_ohm: tuple[float, ...]
) -> NDArray[np.complex128]:
    from skrf.io.touchstone import Touchstone as Reader

    line = f"{options.parameter} {options.form} R {' '.join(map(repr, reference_ohm))}"
    blocks = []
    for block in np.array_split(pairs, 1 + pairs.size // _NUMBERS_AT_A_TIME):
        # Row numbers stand in for the frequencies, which need not be in order yet.
        clean = io.StringIO(version_2_text(line, ports, np.arange(1.0, len(block) + 1), block))
        clean.name = "clean.ts"
        blocks.append(np.asarray(Reader(clean).s, dtype=np.complex128))
    return np.concatenate(blocks)


def _in_order(
    frequencies_hz: NDArray[np.float64], s: NDArray[np.complex128], found: Scan
) -> NDArray[np.intp]:
    """The rows to keep, by rising frequency."""
    steps = np.diff(frequencies_hz)
    if (steps > 0).all():
        return np.arange(len(s))
    if (steps > 0).any() and (steps < 0).any():
        found.notes.append(
            f"The frequency steps down at line {found.lines[int((steps < 0).argmax()) + 1]}, as "
            "in overlapping segments. The points have been sorted."
        )
    distinct, first, group = np.unique(frequencies_hz, return_index=True, return_inverse=True)
    differs = np.abs(s - s[first][group]).max(axis=(1, 2)) > _REPEATS_AGREE
    if differs.any():
        row = int(differs.argmax())
        raise InputError(
            f"line {found.lines[row]}: {format_frequency(frequencies_hz[row])} is "
            f"repeated from line {found.lines[first[group[row]]]} with other values. "
            "Delete the row that is not wanted."
        )
    if len(distinct) < len(s):
        found.notes.append(
            f"Repeated frequencies agree within {_REPEATS_AGREE}, and the first of each is used."
        )
    return first


def _refuse_rows(bad: NDArray[np.bool_] | np.bool_, found: Scan, message: str) -> None:
    if bad.any():
        raise InputError(f"line {found.lines[int(bad.argmax())]}: {message}")
