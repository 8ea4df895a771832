"""An optional tone whose pitch rises as the tuning improves, for eyes that are on the tuner."""

import importlib
import math
from typing import Any

import numpy as np
from PySide6.QtWidgets import QPushButton

_RATE_HZ = 44_100
_LOWEST_HZ, _OCTAVES = 220.0, 3.0
_BUFFER_S = 0.12


class Oscillator:
    """Keeps its phase from one block to the next, so that a change of pitch does not click."""

    def __init__(self) -> None:
        self._phase = 0.0

    def block(self, place: float, count: int) -> bytes:
        """`count` 16-bit samples, at the pitch for a place from 0 to 1 along the meter's bar."""
        step = math.tau * _LOWEST_HZ * 2 ** (_OCTAVES * min(max(place, 0.0), 1.0)) / _RATE_HZ
        phases = self._phase + step * np.arange(count)
        self._phase = (self._phase + step * count) % math.tau
        return (6000 * np.sin(phases)).astype(np.int16).tobytes()


def _load_multimedia() -> Any:
    """Fails on a machine without the system's media libraries."""
    try:
        return importlib.import_module("PySide6.QtMultimedia")
    except ImportError:
        return None


class ToneSwitch(QPushButton):
    """Pressing it opens the sound device; `sound` then has to be called at every frame."""

    def __init__(self) -> None:
        super().__init__("&Tone")
        self.setCheckable(True)
        self.setToolTip("A tone whose pitch rises as the tuning improves")
        self._oscillator = Oscillator()
        self._sink: Any = None
        self._stream: Any = None
        self.toggled.connect(self._switch)

    def sound(self, place: float | None) -> None:
        """None is silence."""
        if self._stream is not None and place is not None:
            self._stream.write(self._oscillator.block(place, self._sink.bytesFree() // 2))

    def _switch(self, on: bool) -> None:
        self.setText("&Tone is on" if on else "&Tone")
        if on:
            self._open(_load_multimedia())
        elif self._sink is not None:
            self._sink.stop()
            self._sink = self._stream = None

    def _open(self, multimedia: Any) -> None:
        device = multimedia and multimedia.QMediaDevices.defaultAudioOutput()
        if device is not None and not device.isNull():
            form = multimedia.QAudioFormat()
            form.setSampleRate(_RATE_HZ)
            form.setChannelCount(1)
            form.setSampleFormat(multimedia.QAudioFormat.SampleFormat.Int16)
            self._sink = multimedia.QAudioSink(device, form)
            self._sink.setBufferSize(2 * int(_BUFFER_S * _RATE_HZ))
            self._stream = self._sink.start()
        if self._stream is None:
            self._give_up("This computer has no sound output that Wavebench can use.")

    def _give_up(self, why: str) -> None:
        self.setChecked(False)
        self.setEnabled(False)
        self.setText("No sound here")
        self.setToolTip(why)
