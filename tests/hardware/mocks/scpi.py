"""SCPI instruments as their manuals describe them, each left with every setting wrong.

They reject what they do not know, and keep it in `unknown`.
"""

import math
import threading

from hardware.virtual.server.device import CommandError, Device, accept, parameter


class Mock(Device):
    ending = "\n"
    on_serial = False

    def __init__(self, identity, commands, settings):
        super().__init__(identity, commands, settings)
        self.unknown = []
        self.stuck = set()
        """Settings that take a command without a word, and stay as they are."""

    def put(self, name, value, number=1):
        if name not in self.stuck:
            super().put(name, value, number)

    def product(self, gains, number=1):
        on = [name for name in gains if name in self._settings and self.get(name, number)]
        return math.prod(gains[name] for name in on)

    def _find(self, header):
        try:
            return super()._find(header)
        except CommandError:
            self.unknown.append(header)
            raise


_SOURCE = {
    "frequency": ("[SOURce#:]FREQuency[:CW]", 3e9),
    "level": ("[SOURce#:]POWer[:LEVel][:IMMediate][:AMPLitude]", -30.0),
    "output": ("OUTPut#[:STATe]", False),
    "mode": ("[SOURce#:]FREQuency:MODE", "SWEep|CW|FIXed"),
}
_SCALED = _SOURCE | {
    "multiplier": ("[SOURce#:]FREQuency:MULTiplier", 2.0),
    "offset_hz": ("[SOURce#:]FREQuency:OFFSet", 100e6),
    "unit": ("UNIT:POWer", "V|DBM"),
    "offset_db": ("[SOURce#:]POWer[:LEVel][:IMMediate]:OFFSet", -6.0),
    "levelling": ("[SOURce#:]POWer:ALC[:STATe]", False),
    "flatness": ("[SOURce#:]CORRection[:STATe]", True),
}
ESG = _SCALED | {
    "level_mode": ("[SOURce:]POWer:MODE", "LIST|FIXed"),
    "relative_hz": ("[SOURce:]FREQuency:REFerence:STATe", True),
    "relative_db": ("[SOURce:]POWer:REFerence:STATe", True),
    "attenuator": ("[SOURce:]POWer:ATTenuation:AUTO", False),
    "modulation": ("OUTPut:MODulation[:STATe]", True),
}
MXG = ESG | {
    "limit_on": ("[SOURce:]POWer:USER:ENABle", True),
    "limit": ("[SOURce:]POWer:USER:MAX", 15.0),
}
SMB = _SCALED | {
    "level_mode": ("[SOURce#:]POWer:MODE", "SWEep|CW|FIXed"),
    "modulation": ("[SOURce#:]MODulation[:ALL][:STATe]", True),
    "limit": ("[SOURce#:]POWer:LIMit[:AMPLitude]", 15.0),
}


class Generator(Mock):
    def __init__(self, identity="Agilent Technologies, N5183B, MY53050001, B.01.86", settings=MXG):
        super().__init__(identity, {"*OPC?": self._complete}, settings)
        self.busy, self.finished = threading.Event(), threading.Event()
        self.finished.set()
        """Clear it to make *OPC? wait."""

    def _complete(self, *_):
        if not self.finished.is_set():
            self.busy.set()
            self.finished.wait(30)
        return "1"

    def _has(self, name, usual):
        return self.get(name) if name in self._settings else usual

    @property
    def output_hz(self):
        shown_hz = self.get("frequency") + 1e9 * self._has("relative_hz", 0)
        true_hz = (shown_hz - self._has("offset_hz", 0)) / self._has("multiplier", 1)
        return 7e9 if self.get("mode") == "SWE" else true_hz

    @property
    def output_w(self):
        level_dbm = self.get("level") - self._has("offset_db", 0)
        if self._has("limit_on", True):
            level_dbm = min(level_dbm, self._has("limit", 99))
        wrongs = [
            self._has("unit", "DBM") != "DBM",
            self._has("level_mode", "CW") in ("LIST", "SWE"),
        ]
        wrongs += [not self._has(name, True) for name in ("levelling", "attenuator")]
        wrongs += [self._has(name, False) for name in ("flatness", "relative_db", "modulation")]
        return self.get("output") * 1e-3 * 10 ** (level_dbm / 10) * 0.8 ** sum(wrongs)


class Anritsu(Generator):
    """It starts in its native language, in which it ignores SCPI."""

    def __init__(self):
        super().__init__("ANRITSU,MG3692C,211201,3.62", _SOURCE)
        self.scpi = False

    def obey(self, line):
        if line == 'SYST:LANG "SCPI"':
            self.scpi = True
            return ""
        return super().obey(line) if self.scpi or line == "*IDN?" else ""


_METER = {
    "format": ("FORMat[:READings][:DATA]", "REAL|ASCii"),
    "unit": ("UNIT#:POWer", "DBM|W"),
    "continuous": ("INITiate#:CONTinuous", True),
    "trigger": ("TRIGger#:SOURce", "BUS|IMMediate"),
    "delay": ("TRIGger#:DELay:AUTO", False),
    "frequency": ("[SENSe#:]FREQuency", 50e6),
    "averaging": ("[SENSe#:]AVERage[:STATe]", False),
    "count": ("[SENSe#:]AVERage:COUNt", 4.0),
    "duty": ("[SENSe#:]CORRection:DCYCle:STATe", True),
}
_KEYSIGHT = _METER | {
    "offset": ("[SENSe#:]CORRection:GAIN2:STATe", True),
    "offset_table": ("[SENSe#:]CORRection:CSET2:STATe", True),
    "display": ("CALCulate#:GAIN:STATe", True),
    "relative": ("CALCulate#:RELative:STATe", True),
    "range": ("[SENSe#:]POWer:AC:RANGe:AUTO", False),
    "rate": ("[SENSe#:]MRATe", "FAST|NORMal"),
}
U2000 = _KEYSIGHT | {
    "detector": ("[SENSe:]DETector:FUNCtion", "NORMal|AVERage"),
    "zero_type": ("CALibration:ZERO:TYPE", "INTernal|EXTernal"),
}
NRP = _METER | {
    "automatic": ("[SENSe#:]AVERage:COUNt:AUTO", True),
    "filter": ("[SENSe#:]AVERage:TCONtrol", "MOVing|REPeat"),
    "buffer": ("[SENSe#:][POWer:][AVG:]BUFFer:STATe", True),
    "offset": ("[SENSe#:]CORRection:OFFSet:STATe", True),
    "offset_table": ("[SENSe#:]CORRection:FDOTable:STATe", True),
    "s_parameters": ("[SENSe#:]CORRection:SPDevice:STATe", True),
    "gamma": ("[SENSe#:]SGAMma:CORRection:STATe", True),
}
_GAINS = {"duty": 2, "offset": 10, "offset_table": 1.12, "display": 0.5, "relative": 900}
_GAINS |= {"s_parameters": 1.3, "gamma": 1.01, "buffer": 0.7}


class Meter(Mock):
    """`power` gives the watts at a sensor."""

    def __init__(self, identity, settings, more=()):
        self.power = lambda sensor: 1e-3 * sensor
        self.failure = None
        """An error to queue in place of each reading."""
        self.reading_s = 0.0
        self.zero_w = 0.0
        commands = {
            "READ#?": self._read,
            "FETCh#?": self._fetch,
            "INITiate#[:IMMediate]": accept,
            "CONFigure#[:POWer:AVG]": accept,
            "[SENSe#:]FUNCtion": accept,
            "CALibration#:ZERO:AUTO": lambda sensor, _: setattr(self, "zero_w", self.power(sensor)),
        }
        super().__init__(identity, commands | dict(more), settings)

    def correction(self, sensor):
        return 1.0

    def _read(self, window, text):
        if self.get("continuous", window):
            raise CommandError(-213, "Init ignored")
        return self._fetch(window, text)

    def _fetch(self, window, text):
        sensor = int(text[-2]) if text.endswith(")") else window
        if self.failure or self.get("trigger", sensor) != "IMM":
            raise CommandError(*self.failure or (-214, "Trigger deadlock"))
        if self.get("format") != "ASC":
            return "#18\x3f\x50\x62\x4d\xd2\xf1\xa9\xfc"
        watts = (self.power(sensor) - self.zero_w) * self.product(_GAINS, sensor)
        watts *= self.correction(sensor)
        in_watts = self.get("unit", window) == "W"
        return f"{watts if in_watts else 10 * math.log10(watts) + 30:+.8E}"


class Epm(Meter):
    """Its sensor's factor is 0.95, in an 8480's table or in an E-series sensor itself."""

    def __init__(self, model="N1914A", sensor="A", table=None):
        self.sensor, self.table, self.entered = sensor, table, {1: 93.0, 2: 93.0}
        commands = {
            "SERVice:SENSor#:TYPE?": lambda *_: self.sensor,
            "[SENSe#:]CORRection:CSET1:STATe?": lambda *_: f"{bool(self.table):d}",
            "[SENSe#:]CORRection:CSET1[:SELect]?": lambda *_: f'"{self.table}"',
            "[SENSe#:]CORRection:CFACtor": self._enter,
            "[SENSe#:]CORRection:CFACtor?": lambda n, _: f"{self.entered[n]:+.8E}",
        }
        super().__init__(f"Agilent Technologies,{model},MY4000,A2.01.06", _KEYSIGHT, commands)

    def _enter(self, sensor, text):
        if self.sensor != "A":
            raise CommandError(-241, "Hardware missing")
        if self.table:
            raise CommandError(-221, "Settings conflict")
        self.entered[sensor] = parameter(text, 1, 150)

    def correction(self, sensor):
        if self.sensor != "A" or self.table:
            return 1 if self.table == "DEFAULT" else 1 / 0.95
        return 100 / self.entered[sensor]


class SpectrumAnalyser(Mock):
    """It sees 1 nW at 1 GHz."""

    def __init__(self, identity):
        keysight = "N90" in identity
        settings = {
            "continuous": ("INITiate:CONTinuous", True),
            "trigger": ("TRIGger[:SEQuence]:SOURce", "EXTernal|IMMediate"),
            "centre": ("[SENSe:]FREQuency:CENTer", 2e9),
            "span": ("[SENSe:]FREQuency:SPAN", 1e9),
            "bandwidth": ("[SENSe:]BANDwidth[:RESolution]", 3e6),
            "time": ("[SENSe:]SWEep:TIME", 1.0),
            "unit": ("UNIT:POWer", "DBUV|DBM"),
            "offset": ("DISPlay[:WINDow]:TRACe:Y[:SCALe]:RLEVel:OFFSet", 20.0),
            "x": ("CALCulate:MARKer#:X", 0.0),
        }
        if keysight:
            settings["gain"] = ("[SENSe:]CORRection:SA[:RF]:GAIN", 6.0)
            settings["trace"] = ("TRACe#:TYPE", "MAXHold|WRITe")
            settings["marker"] = ("CALCulate:MARKer#:MODE", "OFF|POSition")
            settings["function"] = ("CALCulate:MARKer#:FUNCtion", "NOISe|OFF")
        else:
            settings["trace"] = ("DISPlay[:WINDow]:TRACe#:MODE", "MAXHold|WRITe")
            settings["marker"] = ("CALCulate:MARKer#[:STATe]", False)
        commands = {"INITiate[:IMMediate]": accept, "CALCulate:MARKer#:Y?": self._marker}
        super().__init__(identity, commands, settings)

    def _marker(self, *_):
        if self.get("marker") in ("OFF", False):
            return "9.91E37"
        tuned = (self.get("centre"), self.get("span"), self.get("trigger")) == (1e9, 0, "IMM")
        level = -10 if self.get("trace") == "MAXH" else -60 if tuned else -110
        level -= 30 * ("function" in self._settings and self.get("function") != "OFF")
        level -= self.get("gain") if "gain" in self._settings else 0
        return f"{level + self.get('offset') + 107 * (self.get('unit') == 'DBUV'):.3f}"


class Voltmeter(Mock):
    """Across a bridge of 10 kΩ, which its 10 MΩ input would load."""

    def __init__(self, model):
        self.volts, self.remote = 2.5, False
        self.serial = (9600, 2 if model in ("34401A", "34420A") else 1, False)
        self._old = self.serial[1] == 2
        settings = {
            "range": ("[SENSe:]VOLTage[:DC]:RANGe", 0.1),
            "cycles": ("[SENSe:]VOLTage[:DC]:NPLCycles", 0.02),
            "math": ("CALCulate:SCALe[:STATe]" if model > "3446" else "CALCulate:STATe", True),
            "trigger": ("TRIGger:SOURce", "BUS|IMMediate"),
            "samples": ("SAMPle:COUNt", 5.0),
            "terminals": ("ROUTe:TERMinals", "FRONt|FRONt1|FRONt2"),
        }
        if model == "34401A":
            settings["autozero"] = ("[SENSe:]ZERO:AUTO", False)
            settings["impedance"] = ("INPut:IMPedance:AUTO", False)
        else:
            settings["null"] = ("[SENSe:]VOLTage[:DC]:NULL[:STATe]", True)
        if not self._old:
            settings["autozero"] = ("[SENSe:]VOLTage[:DC]:ZERO:AUTO", False)
            settings["impedance"] = ("[SENSe:]VOLTage[:DC]:IMPedance:AUTO", False)
        commands = {"CONFigure:VOLTage:DC": self._configure, "READ?": self._read}
        if self._old:
            commands["SYSTem:REMote"] = self._go_remote
        super().__init__(f"HEWLETT-PACKARD,{model},0,11-5-2", commands, settings)

    def _go_remote(self, *_):
        if not self.on_serial:
            raise CommandError(514, "Command allowed only with RS-232")
        self.remote = True

    def _configure(self, _number, text):
        self.put("range", parameter(text.partition(",")[0]))
        self.put("impedance", False)

    def _read(self, *_):
        if self.on_serial and self._old and not self.remote:
            raise CommandError(550, "Command not allowed in local")
        if self.get("trigger") != "IMM":
            raise CommandError(-214, "Trigger deadlock")
        volts = self.volts * self.product({"math": 2, "null": 0.9})
        if "impedance" in self._settings:
            volts = volts * (1 if self.get("impedance") else 0.999) + 1e-3 * (
                not self.get("autozero")
            )
        return f"{volts if abs(volts) < 1.2 * self.get('range') else 9.9e37:+.8E}"


class Analyser(Mock):
    """A PNA or an R&S analyser, sweeping up from 1 GHz. Its average is a running one."""

    def __init__(self, identity="Keysight Technologies,N5222B,MY1,A.13", points=3):
        self.reflection, self.points = 0.04 - 0.03j, points
        self.average, self.sweeps = 0.9 + 0j, 99
        self.memory = 0.0
        """How much of the last reading survives a restart, as it never should."""
        settings = {
            "format": ("FORMat[:DATA]", "REAL|ASCii"),
            "trigger": ("TRIGger#[:SEQuence]:SOURce", "EXTernal|IMMediate"),
            "averaging": ("SENSe#:AVERage[:STATe]", True),
            "count": ("SENSe#:AVERage:COUNt", 2.0),
            "corrected": ("SENSe#:CORRection[:STATe]", True),
        }
        commands = {"SENSe#:AVERage:CLEar": self._restart, "CALCulate#:DATA?": self._data}
        if "Keysight" in identity:
            settings |= {
                "smoothing": ("CALCulate#:SMOothing[:STATe]", True),
                "math": ("CALCulate#:MATH:FUNCtion", "DIVide|NORMal"),
                "delay": ("CALCulate#:CORRection:EDELay:TIME", 1e-10),
                "extension": ("SENSe#:CORRection:EXTension[:STATe]", True),
                "fixture": ("CALCulate#:FSIMulator:STATe", True),
            }
            commands |= {"SENSe#:SWEep:MODE": self._sweep, "CALCulate#:X?": self._stimulus}
            commands["CALCulate#:PARameter:MNUMber"] = accept
            commands["CALCulate#:PARameter:MODify:EXTended"] = accept
        else:
            settings["continuous"] = ("INITiate#:CONTinuous", True)
            commands["INITiate#[:IMMediate]"] = self._sweep
            commands["CALCulate#:DATA:STIMulus?"] = self._stimulus
            commands["CALCulate#:PARameter:SDEFine"] = accept
            commands["CALCulate#:PARameter:SELect"] = accept
        super().__init__(identity, commands, settings)

    def _restart(self, *_):
        self.sweeps = 99 if self.memory else 0

    def _sweep(self, *_):
        if self.get("trigger") == "IMM":
            self.sweeps += 1
            weight = 1 / min(self.sweeps, self.get("count")) if self.get("averaging") else 1
            self.average += weight * (self.reflection - self.average)

    def _stimulus(self, *_):
        return ",".join(f"{1e9 + 1e6 * n:+.11E}".replace("E+", "E+0") for n in range(self.points))

    def _data(self, *_):
        value = self.average * self.product({"delay": 1j, "extension": 1j, "fixture": 0.9})
        if self.get("format") != "ASC" or self._values.get(("math", 1), "NORM") != "NORM":
            return "#18\x00"
        # Twenty bytes a number, as a PNA sends.
        pair = ",".join(
            f"{part:+.11E}"[:-2] + f"0{part:+.11E}"[-2:].zfill(3)
            for part in (value.real, value.imag)
        )
        return ",".join([pair] * self.points)


class DewK(Mock):
    ending = "\r"

    def __init__(self):
        self.air = {"1": (23.125, 41.5), "2": (0.0, 0.0)}
        settings = {"unit": ("UNIT:TEMPerature", "F|C"), "stamps": ("FORMat:TDST:STATe", True)}
        super().__init__("HART,1620,A39001,1.00", {"FETCh?": self._fetch}, settings)

    def _fetch(self, _number, channel):
        celsius, humidity = self.air[channel]
        shown = celsius if self.get("unit") == "C" else 32 + 1.8 * celsius
        if self.get("stamps"):
            return f"1,{channel},{shown:.3f},{self.get('unit')},{humidity:.2f},%,2003,9,16,11,2,38"
        return f"{shown:.3f},{humidity:.2f}"


class SwitchDriver(Mock):
    """An 11713B with sections of 1, 2, 4 and 4 dB."""

    def __init__(self):
        self.sections, self.closed = {1: 1.0, 2: 2.0, 3: 4.0, 4: 4.0}, {2}
        commands = {
            "ROUTe:CLOSe": lambda _, text: self.closed.add(int(text[3:5])),
            "ROUTe:OPEN": lambda _, text: self.closed.discard(int(text[3:5])),
            "ROUTe:CLOSe?": lambda _, text: f"{int(text[3:5]) in self.closed:d}",
        }
        super().__init__("Agilent Technologies,11713B,MY1,V1.0", commands, {})

    @property
    def loss_db(self):
        return 0.4 + sum(self.sections[line] for line in self.closed)
