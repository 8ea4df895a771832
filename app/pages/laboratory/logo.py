"""Chooses and shows the laboratory's logo."""

import base64
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, Qt, Signal
from PySide6.QtGui import QImageReader, QImageWriter, QPixmap
from PySide6.QtWidgets import QWidget

from core.errors import InputError
from core.records.laboratory import Logo
from widgets.controls import ask_open_path, button, label, row

# Sharp in print at the size of a letterhead, yet small enough for every record to carry.
_LONGEST_SIDE = 900
_KEEP_ASPECT = Qt.AspectRatioMode.KeepAspectRatio
_SMOOTH = Qt.TransformationMode.SmoothTransformation


class LogoField(QWidget):
    changed = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.logo: Logo | None = None
        self._picture = label(look="muted")
        self._picture.setFixedSize(150, 48)
        choose = button("Choose…", self._choose, name="choose logo")
        self._remove = button("Remove", lambda: self._change(None), name="remove logo")
        self.setLayout(row(self._picture, choose, self._remove, None))
        self.setFocusProxy(choose)

    def show_logo(self, logo: Logo | None) -> None:
        self.logo = logo
        self._remove.setEnabled(logo is not None)
        picture = QPixmap()
        if logo and picture.loadFromData(logo.data):
            ratio = self.devicePixelRatioF()
            picture = picture.scaled(self._picture.size() * ratio, _KEEP_ASPECT, _SMOOTH)
            picture.setDevicePixelRatio(ratio)
            self._picture.setPixmap(picture)
        else:
            self._picture.setText("None")

    def _choose(self) -> None:
        if path := ask_open_path(self, "Logo", "Images (*.png *.jpg *.jpeg *.svg *.bmp *.gif)"):
            try:
                self._change(_read_logo(path))
            except InputError as error:
                self.failed.emit(str(error))

    def _change(self, logo: Logo | None) -> None:
        self.show_logo(logo)
        self.changed.emit()


def _read_logo(path: Path) -> Logo:
    """Encoded afresh, so that the certificate meets only plain images, whatever the file was."""
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    kind, size = reader.format().toStdString(), reader.size()
    if kind == "svg" or max(size.width(), size.height()) > _LONGEST_SIDE:
        reader.setScaledSize(size.scaled(_LONGEST_SIDE, _LONGEST_SIDE, _KEEP_ASPECT))
    image, buffer = reader.read(), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QImageWriter(buffer, b"jpeg" if kind == "jpeg" else b"png")
    if kind == "jpeg":
        writer.setQuality(92)
    if image.isNull() or not writer.write(image):
        raise InputError(f"{path.name} cannot be read as an image. Save it as PNG or JPEG.")
    encoded = base64.b64encode(buffer.data().data()).decode()
    return Logo(format="jpg" if kind == "jpeg" else "png", encoded=encoded)
