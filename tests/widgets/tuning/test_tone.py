from unittest.mock import MagicMock

import numpy as np
import pytest
from PySide6.QtCore import Qt

from widgets.tuning import tone


def press(qtbot, monkeypatch, multimedia):
    monkeypatch.setattr(tone, "_load_multimedia", lambda: multimedia)
    qtbot.addWidget(switch := tone.ToneSwitch())
    qtbot.mouseClick(switch, Qt.MouseButton.LeftButton)
    return switch


def test_without_audio_the_switch_says_so_and_nothing_breaks(qtbot, monkeypatch):
    switch = press(qtbot, monkeypatch, None)
    qtbot.waitUntil(lambda: not switch.isEnabled())
    switch.sound(0.5)
    assert (switch.text(), switch.isChecked()) == ("No sound here", False)


@pytest.mark.parametrize(("place", "pitch_hz"), [(0, 220), (1 / 3, 440), (1, 1760)])
def test_the_pitch_follows_the_bar(qtbot, monkeypatch, place, pitch_hz):
    multimedia = MagicMock()
    multimedia.QMediaDevices.defaultAudioOutput().isNull.return_value = False
    sink = multimedia.QAudioSink.return_value
    sink.bytesFree.return_value = 2 * 44_100
    switch = press(qtbot, monkeypatch, multimedia)
    qtbot.waitUntil(lambda: sink.start.called)
    switch.sound(place)
    samples = np.frombuffer(sink.start.return_value.write.call_args.args[0], np.int16)
    assert np.abs(np.fft.rfft(samples)).argmax() == pitch_hz
    switch.click()
    assert sink.stop.called
