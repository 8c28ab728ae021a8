"""The parameters of a model, as far as they have been read."""

from __future__ import annotations

from collections.abc import Mapping

from relang.flat.system import Parameter, Setting
from relang.semantics.checks.values import ParameterValues


class ParameterTable:
    """A parameter is read when it is first needed, which for the size of an array is before all names are declared."""

    def __init__(self, settings: Mapping[str, Setting]) -> None:
        self.settings = settings  # values from outside the model, by name
        self.flat: dict[str, Parameter] = {}
        self.structural: set[str] = set()
        self.being_read: list[str] = []  # each needs the next
        self.values = ParameterValues()
        self.evaluator = self.values.evaluator
