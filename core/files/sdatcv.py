"""The text form of METAS VNA Tools: S-parameters with their covariance."""

import math
import re

from core.errors import InputError
from core.files.text import numbered_lines
from core.files.touchstone.header import Header, Options
from core.files.touchstone.scan import Scan, numbers_in
from core.quantities.frequencies import MOST_POINTS

_PARTS = ("re", "im")


def is_sdatcv(text: str) -> bool:
    return text[:100].lstrip().upper().startswith("SDATCV")


def scan_sdatcv(text: str) -> Scan:
    """Columns are found by their headings, such as S[2,1]re and CV[1,1]."""
    lines = [
        (number, line.lower().replace(", ", ","))
        for number, whole in numbered_lines(text)
        if (line := whole.partition("%")[0].strip())
    ]
    starts = [line[:4] for _, line in lines[:8]]
    if "zr[1" not in starts or "freq" not in starts[starts.index("zr[1") + 2 :]:
        raise InputError("The heading of this sdatcv file is incomplete. Export it again.")
    if re.search("[0-9][dc]", " ".join(line for _, line in lines[: starts.index("zr[1")])):
        raise InputError("The data is mixed-mode. Export single-ended S-parameters.")
    number, line = lines[starts.index("zr[1") + 1]
    ohms = numbers_in(line, number)
    top = starts.index("freq")
    columns = {name: index for index, name in enumerate(lines[top][1].split())}
    ports = range(1, len(ohms) // 2 + 1)
    wanted = [f"s[{out},{into}]{part}" for out in ports for into in ports for part in _PARTS]
    if not wanted or not set(wanted) <= set(columns) or not 0 < len(lines) - top - 1 <= MOST_POINTS:
        raise InputError(
            f"It does not hold every S-parameter, at 1 to {MOST_POINTS} points. Export it again."
        )
    scan = Scan(Header(Options("hz", "s", "ri"), ports=len(ports), s21_first=False))
    scan.impedances.blocks.append(ohms)
    variances = [columns[name] for name in ("cv[1,1]", "cv[2,2]") if name in columns]
    for number, line in lines[top + 1 :]:
        values = numbers_in(line, number)
        if len(values) != len(columns):
            raise InputError(
                f"line {number}: The row does not have a number for each heading. Copy the file "
                "again if it is cut off."
            )
        scan.lines.append(number)
        scan.numbers.extend([values[0], *(values[columns[name]] for name in wanted)])
        if len(ports) == 1 and len(variances) == 2:
            if min(values[index] for index in variances) < 0:
                raise InputError(f"line {number}: A variance is negative. Export the file again.")
            scan.uncertainties.append(math.sqrt(max(values[index] for index in variances)))
    if len(ports) > 1:
        scan.notes.append("Its covariances are not used: give the limits separately.")
    elif scan.uncertainties:
        scan.notes.append(
            "The larger of the uncertainties of the real and the imaginary part is taken for both."
        )
    return scan
