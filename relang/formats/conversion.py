"""A model as text in one format."""

from __future__ import annotations

from dataclasses import dataclass

from relang.files import PathLike, write_file


@dataclass(frozen=True)
class Conversion:
    """`warnings` names each thing in the model that the text does not say exactly."""

    format: str
    text: str
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.text

    def save(self, path: PathLike) -> None:
        write_file(path, self.text)
