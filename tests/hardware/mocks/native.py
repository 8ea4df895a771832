"""Instruments with languages of their own, each left with every setting wrong."""

import re


class Native:
    ending = "\n"

    def __init__(self):
        self.unknown = []

    def reject(self, command):
        self.unknown.append(command)
        return ""


class Ml2438(Native):
    def __init__(self):
        super().__init__()
        self.events, self.rf_present = 0, False
        self.state = {"OPMD": "PROFILE"}
        for channel, sensor in ("1A", "2B"):
            self.state |= {f"CHCFG {channel}": "A/B", f"CHUNIT {channel}": "DBM"}
            self.state |= {f"REL {channel}": "1", f"OFFTYP {sensor}": "TABLE"}
            self.state |= {f"CFSRC {sensor}": "MAN", f"CFFRQ {sensor}": "50E6", f"AVG {sensor}": ""}

    def obey(self, line):
        if line in ("*IDN?", "*OPC?"):
            return "ANRITSU,ML2438A,97400021,2.12" if line == "*IDN?" else "1"
        if line == "*ESR?":
            events, self.events = self.events, 0
            return str(events)
        if line in ("ZERO A", "ZERO B"):
            self.events |= 16 * self.rf_present
            return ""
        if line in ("TR2 1", "TR2 2"):
            return self._read(line[-1])
        if (name := line.replace("?", "")) in self.state:
            return f"{name}{',' if ' ' in name else ' '}{self.state[name]}"
        name, _, value = line.partition("," if "," in line else " ")
        if name in self.state:
            self.state[name] = value
            return ""
        self.events |= 32
        return self.reject(line)

    def _read(self, channel):
        sensor = self.state[f"CHCFG {channel}"]
        right = {"OPMD": "DIGIT", f"CHUNIT {channel}": "W", f"REL {channel}": "0"}
        right |= {f"OFFTYP {sensor}": "OFF", f"CFSRC {sensor}": "FREQ"}
        return (
            {"A": "1.000E-03", "B": "2.000E-03"}[sensor]
            if right.items() <= self.state.items()
            else "0.5"
        )


class HpMeter(Native):
    """A 437B or a 438A with 1 mW at its sensor. Its status is that of its last measurement."""

    ending = "\r\n"

    def __init__(self, model):
        super().__init__()
        self.model, self.stuck, self.error = model, set(), 0
        self.wrong = {"held", "offset", "relative", "log"}
        self.wrong |= {"duty"} if model == "437B" else set()
        self.factor = 100.0 if model == "437B" else 93.0
        self.power = lambda: 1e-3
        self._measured = set(self.wrong)

    def obey(self, line):
        old = self.model == "438A"
        cures = {"RL0": "relative", "LN": "log"}
        cures |= {"AERA": "held", "AEOS0EN": "offset"} if old else {"RA": "held", "OF0": "offset"}
        cures |= {} if old else {"DC0": "duty"}
        if line in cures:
            self.wrong -= {cures[line]} - self.stuck
        elif line == ("?ID" if old else "*IDN?"):
            return "HP438A,VER5.00" if old else "HEWLETT-PACKARD,437B,,2.0"
        elif line == "SM" or (line == "ERR?" and not old):
            error, self.error = self.error, 0
            return self._status(error)[: 23 if old else 26] if line == "SM" else f"{error:03d}"
        elif line == "TR2":
            self._measured = set(self.wrong)
            return f"{self.power() * 100 / self.factor * 1.5 ** len(self.wrong):+.4E}"
        elif old and (found := re.fullmatch(r"AEKB([0-9.]+)EN", line)):
            self.factor = float(found[1])
        elif not re.fullmatch(r"TR3|AP|AEFM\dEN" if old else r"TR3|FM\d+EN|FR[0-9.]+GZ", line):
            self.error = 91
            self.reject(line)
        return ""

    def _status(self, error):
        held, log, relative, offset, duty = (
            int(name in self._measured) for name in ("held", "log", "relative", "offset", "duty")
        )
        return f"00{error:02d}00{1 - held}3000500{log}A0{relative}02000{offset}{duty}{log}"


class Hp8753(Native):
    def __init__(self):
        super().__init__()
        self.reflection, self.average, self.sweeps = 0.04 - 0.03j, 0.9 + 0j, 99
        self.parameter, self.form, self.errors = "S21", "FORM2", []

    def obey(self, line):
        replies = [self._obey(command) for command in line.split(";") if command]
        return "\n".join(filter(None, replies))

    def _obey(self, command):
        fixed = {"*IDN?": "HEWLETT PACKARD,8753E,0,7.10", "OPC?": "1", "AVERO?": "1", "CORR?": "1"}
        fixed |= {"POIN?": f"{3: 24.15E}", "AVERFACT?": f"{4: 24.15E}"}
        if command in fixed:
            return fixed[command]
        if re.fullmatch(r"S[12][12]\?", command):
            return f"{command[:3] == self.parameter:d}"
        if command == "OUTPERRO":
            return self.errors.pop() if self.errors else '0,"NO ERRORS"'
        if command == "OUTPLIML":
            return "\n".join(f"{1e9 + 1e6 * n: 24.15E},-1,0,0" for n in range(3))
        if command == "OUTPDATA":
            line = f"{self.average.real: 24.15E},{self.average.imag: 24.15E}"
            return "\n".join([line] * 3) if self.form == "FORM4" else "#A\x00\x18"
        if re.fullmatch("S[12][12]|FORM[1-5]", command):
            setattr(self, "form" if command[0] == "F" else "parameter", command)
        elif command == "AVERREST":
            self.sweeps = 0
        elif command.startswith("NUMG"):
            for _ in range(int(command[4:])):
                self.sweeps += 1
                seen = self.reflection if self.parameter == "S11" else 0
                self.average += (seen - self.average) / min(self.sweeps, 4)
        else:
            self.errors.append('33,"SYNTAX ERROR"')
            self.reject(command)
        return ""


class Flann625(Native):
    """Its vane turns 15 dB between two questions."""

    ending = "\r\n"

    def __init__(self):
        super().__init__()
        self.value_db = self.wanted_db = 50.0
        self.jammed = False

    def obey(self, line):
        if line == "IDENTITY?":
            return "FLANN MICROWAVE, 625PRVA, 123456, V2.20"
        if line == "VALUE_SET?":
            if not self.jammed:
                self.value_db += max(-15, min(15, self.wanted_db - self.value_db))
            return f"{self.value_db:.1f}"
        if found := re.fullmatch(r"VALUE_SET ?([0-9]{1,2}(\.[0-9])?)", line):
            self.wanted_db = float(found[1])
            return ""
        return self.reject(line)
