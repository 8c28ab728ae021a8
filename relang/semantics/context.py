"""What the steps of one elaboration share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from relang.diagnostics import Diagnostic, LimitError, Span
from relang.flat.system import Parameter, Setting
from relang.limits import current_budget
from relang.semantics.faults import Faults
from relang.semantics.names.scopes import Frame, Scope, Thing, Variable
from relang.semantics.structure.node_table import Graph
from relang.semantics.value_checks import ParameterValues
from relang.syntax import bounds, tree

_STEPS_BETWEEN_CHECKS = 4096


class Allowance:
    """How much of something a model may expand to."""

    def __init__(self, most: int, what: str) -> None:
        self.most = most
        self.what = what
        self.spent = 0
        self._next_check = 0

    def spend(self, count: int, span: Span, repeats: int = 1) -> None:
        """With `repeats`, refuse at once what cannot fit even if the repeats are half the size on average."""
        if count * repeats > 2 * self.most:
            self.foresee(count * repeats, span)
        self.spent += count
        if self.spent >= self._next_check:
            self.foresee(0, span)
            self._next_check = min(self.spent + _STEPS_BETWEEN_CHECKS, self.most + 1)
            current_budget().check()

    def foresee(self, count: int, span: Span) -> None:
        if self.spent + count > self.most:
            message = f"this expands the model to more than {self.most:,} {self.what}"
            raise LimitError(Diagnostic("E0915", message, span))


class Context:
    def __init__(self, faults: Faults, settings: Mapping[str, Setting]) -> None:
        self.faults = faults
        self.settings = settings
        self.declarations = Allowance(bounds.DECLARATIONS, "declarations")
        self.expansion = Allowance(bounds.EXPANSION, "inputs, links and operands")
        self.graph = Graph()
        self.model = Frame(Scope(self))

        # Filled while names are declared.
        self.templates: dict[str, tree.Template] = {}
        self.used_templates: set[str] = set()
        self.has_unknowns = False  # some names have no value and no fault, as in a template with no instance
        self.things: list[Thing] = []
        self.variables: list[Variable] = []
        self.statements: list[tuple[Any, Frame, list[Thing]]] = []  # still to be read, with what each declares
        self.too_early: list[tuple[tree.Part, Frame, Scope | None]] | None = []  # names sought before all are declared

        # Filled as values are read.
        self.parameters: dict[str, Parameter] = {}
        self.structural: set[str] = set()
        self.reading: list[Variable] = []
        self.values = ParameterValues()
        self.evaluator = self.values.evaluator
        self.subtractions: dict[Span, tree.Expression | None] = {}

    def name_of(self, node: int, unnamed: str = "an argument") -> str:
        """Things are the first drafts, in the same order."""
        return self.things[node].name if node < len(self.things) else unnamed
