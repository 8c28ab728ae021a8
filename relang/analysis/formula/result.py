"""A formula, ready to be shown or handed to SymPy."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from relang.analysis.formula.notation import Latex, Notation, Written, to_sympy
from relang.analysis.formula.symbols import Symbols
from relang.analysis.formula.terms import Term, below
from relang.laws.symbolic import Form
from relang.tables.parts import Heading, Note, Part, Table
from relang.tables.result import Result

MOST_ATOMS_READ = 200
MOST_ATOMS_PARSED = 20_000
"""Beyond these sizes, shared parts get names: in what people read, and in what programs parse."""


@dataclass(frozen=True, eq=False)
class FormulaResult(Result):
    top: str
    title: str
    of: str
    quantity: str  # the left-hand side, such as "R(t)"
    _latex_quantity: str = field(repr=False)
    _term: Term = field(repr=False)
    _symbols: Symbols = field(repr=False)
    warnings: tuple[str, ...] = ()

    @cached_property
    def expression(self) -> Form:
        """The whole formula as a SymPy expression."""
        return to_sympy(self._term)

    @property
    def formula(self) -> str:
        """Text that `sympy.sympify` reads. It may use the names in `definitions`."""
        return self._parsed.formula

    @property
    def definitions(self) -> tuple[tuple[str, str], ...]:
        """The names and texts of sub-expressions, each using only those before it. Small formulas have none."""
        return self._parsed.definitions

    @cached_property
    def symbols(self) -> dict[str, str]:
        """The name in the model of each symbol."""
        atoms = (term.form for term in below(self._term) if term.kind == "atom")
        return self._symbols.meanings(symbol for form in atoms for symbol in form.free_symbols)

    @cached_property
    def latex(self) -> str:
        """An equation for mathematics mode, with amsmath."""
        formula, definitions = self._write(Latex(self._symbols.latex), MOST_ATOMS_READ)
        if not definitions:
            return f"{self._latex_quantity} = {formula}"
        lines = (f"{name} &= {text}" for name, text in (*definitions, (self._latex_quantity, formula)))
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"

    @cached_property
    def _parsed(self) -> Written:
        return self._write(Notation(), MOST_ATOMS_PARSED)

    def _write(self, notation: Notation, most_atoms: int) -> Written:
        return notation.write(self._term, most_atoms, self._symbols.spare_names())

    def _json(self) -> dict[str, Any]:
        definitions = [{"name": name, "formula": text} for name, text in self.definitions]
        return {
            "top": self.top,
            "of": self.of,
            "formula": self.formula,
            "definitions": definitions,
            "symbols": self.symbols,
        }

    def _parts(self) -> Iterator[Part]:
        formula, definitions = self._write(Notation(), MOST_ATOMS_READ)
        yield Heading(self.title)
        yield Note("\n".join(f"  {name} = {text}" for name, text in (*definitions, (self.quantity, formula))), True)
        plain = {"t": "time"}
        renamed = [(s, name) for s, name in self.symbols.items() if name not in (s, s[2:], plain.get(s))]
        if renamed:
            yield Table(("symbol", "stands for"), renamed)

    def _records(self) -> Table:
        return Table(("name", "formula"), [*self.definitions, (self.quantity, self.formula)])
