"""Finds the profiles that come with the program, and the laboratory's own."""

import tomllib
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from core.errors import InputError
from hardware.visa.profile import FORMAT, Profile


class Catalogue:
    """Profiles by file name. A laboratory's file replaces a built-in one of the same name."""

    def __init__(self, folder: Path | None) -> None:
        self._files = {
            file.name.removesuffix(".toml"): file
            for file in (
                *(files("resources") / "profiles").iterdir(),
                *(folder.glob("*.toml") if folder else ()),
            )
            if file.name.endswith(".toml")
        }
        self.own = {file.stem for file in folder.glob("*.toml")} if folder else set()
        """The names of the laboratory's."""
        self._read: dict[str, Profile] = {}

    def get(self, name: str) -> Profile:
        if name not in self._files:
            known = ", ".join(sorted(self._files))
            raise InputError(f'There is no instrument profile "{name}". Use one of {known}.')
        if name not in self._read:
            self._read[name] = _read(self._files[name])
        return self._read[name]

    def survey(self) -> tuple[dict[str, Profile], list[str]]:
        """Every usable profile, the laboratory's first, and what is wrong with the others."""
        usable, problems = {}, []
        for name in sorted(self._files, key=lambda name: (name not in self.own, name)):
            try:
                usable[name] = self.get(name)
            except InputError as error:
                problems.append(str(error))
        return usable, problems


def _read(file: Traversable) -> Profile:
    try:
        return Profile.model_validate(_data(file))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"])
        reason = first["msg"].removeprefix("Value error, ").rstrip(".")
        problem = f"{place}: {reason}" if place else reason
    except (OSError, UnicodeError, tomllib.TOMLDecodeError) as error:
        problem = str(error)
    raise InputError(f"The profile {file} cannot be used ({problem}). Correct the file.")


def _data(file: Traversable) -> dict[str, Any]:
    data = tomllib.loads(file.read_text(encoding="utf-8-sig"))
    if isinstance(data.get("format"), int) and data["format"] > FORMAT:
        raise InputError(
            f"The profile {file} has format {data['format']}, which is newer than this "
            "Wavebench reads. Update Wavebench."
        )
    if (name := data.pop("based_on", None)) is None:
        return data
    built_in = (files("resources") / "profiles").iterdir()
    base = next((each for each in built_in if each.name == f"{name}.toml"), None)
    if base is None:
        raise InputError(
            f'The profile {file} is based on "{name}", which is not a built-in profile. '
            "Correct the file."
        )
    merged = _data(base)
    for key, value in data.items():
        tables = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = merged[key] | value if tables else value
    return merged
