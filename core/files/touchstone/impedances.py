"""The impedances that a file's data is referred to, and the conversion to the bench's."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError

_OPENING = re.compile(r"port ?impedances? ?[:=]?(.*?)(?:ohms?|ω)?")
_NUMBERS = re.compile(r"(?:\s*[+-]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?(?!\S))+")
_MENTION = re.compile(r"(?:\bz_?(?:0|ref)|impedance)(?: is)?[ :=]+([0-9]+(?:\.[0-9]+)?)")
_DEFINITION = re.compile(r"uses the (power|pseudo|traveling) definition")


@dataclass
class PortImpedances:
    """What comments say, as field solvers write "! Port Impedance 75 0" under each row."""

    blocks: list[list[float]] = field(default_factory=list)
    unread: bool = False
    """A comment speaks of a port impedance in some other way."""
    mentioned: set[float] = field(default_factory=set)
    """As in "Z0 = 75 ohm", which may describe the part as well as the data."""
    definition: str = ""
    """Of the waves, which matters only where an impedance is complex."""
    _next_line: int = 0

    def take(self, comment: str, line: int) -> None:
        comment = comment.strip().lower()
        if stated := _DEFINITION.search(comment):
            self.definition = stated[1]
        if opening := _OPENING.fullmatch(comment):
            comment = opening[1].rstrip()
            if comment and not _NUMBERS.fullmatch(comment):
                self.unread = True
                return
            self.blocks.append([])
        elif line != self._next_line or not _NUMBERS.fullmatch(comment):
            self.mentioned.update(map(float, _MENTION.findall(comment)))
            return
        # With many ports the numbers run on over further comments.
        self.blocks[-1] += [float(word.replace(",", ".")) for word in comment.split()]
        self._next_line = line + 1

    def of_rows(self, rows: int, ports: int) -> NDArray[np.complex128] | None:
        """By row and port, or None if no comment gives any."""
        blocks = [block for block in self.blocks if block]
        if not blocks:
            return None
        if all(block == blocks[0] for block in blocks):
            blocks = [blocks[0] if len(blocks[0]) > 1 else [blocks[0][0], 0.0]] * rows
        sizes = {len(block) for block in blocks}
        if len(blocks) != rows or len(sizes) > 1 or sizes - {2, 2 * ports, 2 * ports**2}:
            raise InputError(
                "Its comments give port impedances, but not one for each port and frequency. "
                "Export it again, renormalised to 50 Ω."
            )
        ohms = np.array(blocks).view(np.complex128)
        if ohms.shape[1] == ports**2:
            ohms = ohms[:, :: ports + 1]
        return np.broadcast_to(ohms, (rows, ports))


def in_words(ohms: NDArray[np.complex128]) -> str:
    distinct = list(dict.fromkeys(ohms.ravel().tolist()))
    if len(distinct) > ohms.shape[1]:
        return f"{ohms.real.min():.4g} to {ohms.real.max():.4g} Ω"
    return " and ".join(f"{z:g}" if z.imag else f"{z.real:g}" for z in distinct) + " Ω"


def renormalised(
    s: NDArray[np.complex128], ohms: NDArray[np.complex128], wanted: float, definition: str
) -> NDArray[np.complex128]:
    """S' = A⁻¹(S − R)(I − RS)⁻¹A, for real impedances (Kurokawa, IEEE Trans. MTT-13, 1965).

    scikit-rf serves for complex ones. It goes by way of Z, which loses digits for a through.
    """
    if ohms.imag.any():
        from skrf.network import renormalize_s

        return np.asarray(renormalize_s(s, ohms.copy(), wanted, s_def_old=definition))
    step = ((wanted - ohms.real) / (wanted + ohms.real))[:, :, None]
    weight, unit = np.sqrt(1 - step**2), np.eye(s.shape[1])
    inner = (s - step * unit) @ np.linalg.inv(unit - step * s)
    return np.asarray(inner / weight * weight.transpose(0, 2, 1), dtype=np.complex128)
