"""The room's thermometer, which may read the humidity too."""

from hardware.visa import replies
from hardware.visa.drivers.driver import Driver, Sample
from hardware.visa.faults import RefusalError

_INDOORS_C = (0.0, 50.0)


class VisaThermometer(Driver):
    def read_air(self) -> tuple[float, float | None]:
        with self._ready(verify=True) as session:
            reply = self._say.ask(session, "read")
            temperature_c, *rest = map(replies.measured, replies.numbers(reply))
            self._check(session)
            if len(rest) > 1:
                raise replies.garbled(reply, "a temperature and a humidity")
            humidity = rest[0] if rest else None
            # Zeros, as from a channel with no sensor, are no laboratory's air.
            if (
                not _INDOORS_C[0] < temperature_c <= _INDOORS_C[1]
                or not 0 <= (humidity or 0) <= 100
            ):
                raise RefusalError(
                    f'sent "{reply}", which is not the air of a laboratory. Check that the '
                    "chosen channel has a sensor and is switched on, then retry."
                )
        return temperature_c, humidity

    def sample(self) -> Sample:
        temperature_c, humidity = self.read_air()
        remark = "" if humidity is None else f"The relative humidity is {humidity:.1f} %."
        return Sample(temperature_c, "°C", remark)
