"""The file in which one run and its certificates travel: a ZIP archive, whose sums show damage."""

import json
import re
import zipfile
import zlib
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from app.atomic_file import replacing
from app.store.certificates import IssuedCertificate, Withdrawal
from core.errors import InputError
from core.model import Model
from core.records.run import Run

SUFFIX = ".wavebench"
_VERSION = 2
_MOST_BYTES = 1_000_000_000
_NUMBER = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")


@dataclass(frozen=True)
class MovedCertificate:
    issue: IssuedCertificate
    record: str
    pdf: bytes


@dataclass(frozen=True)
class MovedRecord:
    run: Run
    certificates: tuple[MovedCertificate, ...]
    """Oldest first."""


class _Listed(Model):
    number: str
    issued: datetime
    amends: str
    amended_by: str = ""
    withdrawal: Withdrawal | None = None


class _Contents(Model):
    format: Literal["wavebench-record"] = "wavebench-record"
    version: int = _VERSION
    certificates: tuple[_Listed, ...]


def write_record_file(path: Path, moved: MovedRecord) -> None:
    listed = tuple(
        _Listed.model_validate({key: getattr(each.issue, key) for key in _Listed.model_fields})
        for each in moved.certificates
    )
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("contents.json", _Contents(certificates=listed).model_dump_json(indent=1))
        archive.writestr("run.json", moved.run.model_dump_json())
        for each in moved.certificates:
            archive.writestr(f"certificates/{each.issue.number}.json", each.record)
            archive.writestr(f"certificates/{each.issue.number}.pdf", each.pdf)


def read_record_file(path: Path) -> MovedRecord:
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
                raise InputError(f"{path} holds more than 1 GB, which no record does. Check it.")
            return _unpack(archive, path)
    except InputError:
        raise
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Choose another.") from error
    except (
        *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
        *(KeyError, TypeError, ValueError),
    ) as error:
        raise InputError(
            f"{path} is damaged, or is not a Wavebench record. Save it again at the other "
            'station, with "Save for another station".'
        ) from error


def _unpack(archive: zipfile.ZipFile, path: Path) -> MovedRecord:
    fields = json.loads(archive.read("contents.json"))
    if fields["version"] > _VERSION:
        raise InputError(f"{path} was saved by a newer Wavebench. Install that release here.")
    run = Run.model_validate_json(archive.read("run.json"))
    certificates = []
    for each in _Contents.model_validate(fields).certificates:
        if not _NUMBER.fullmatch(each.number):
            raise ValueError(each.number)
        certificates.append(
            MovedCertificate(
                IssuedCertificate(run_id=run.id, **dict(each)),
                archive.read(f"certificates/{each.number}.json").decode(),
                archive.read(f"certificates/{each.number}.pdf"),
            )
        )
    return MovedRecord(run, tuple(certificates))
