"""Which expressions depend on something, directly or through parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from relang.arithmetic.evaluation import definition
from relang.flat.expressions import Constant, Expression, ParameterUse, walk
from relang.flat.system import Parameter


class DependsOn:
    """Called with expressions, tells whether any holds a part that `is_source` picks out."""

    def __init__(self, parameters: Mapping[str, Parameter], is_source: Callable[[Expression], bool]) -> None:
        self._is_source = is_source
        self._dependent: set[str] = set()
        for name, parameter in parameters.items():
            if (expression := definition(parameter)) is not None and self([expression]):
                self._dependent.add(name)

    def __call__(self, expressions: Iterable[Expression]) -> bool:
        for expression in expressions:
            if not isinstance(expression, Constant):
                for part in walk(expression):
                    if self._is_source(part) or (isinstance(part, ParameterUse) and part.name in self._dependent):
                        return True
        return False
