"""The state that an endless time leads to."""

from __future__ import annotations

import math
from collections.abc import Mapping

from relang.arithmetic.depends_on import DependsOn
from relang.arithmetic.evaluation import Evaluator
from relang.diagnostics import QueryError
from relang.flat.expressions import Time
from relang.flat.system import Parameter
from relang.laws.law import State
from relang.variables.behaviour import Behaviour


def long_run(parameters: Mapping[str, Parameter], behaviour: Behaviour) -> State:
    try:
        return behaviour.state(Evaluator(parameters, math.inf))
    except QueryError as error:
        uses_time = DependsOn(parameters, lambda part: isinstance(part, Time))
        if error.diagnostics[0].code not in ("E0731", "E0732") or not uses_time(behaviour.expressions):
            raise
    # A form such as time / (1 + time) has a limit that arithmetic on infinities cannot find.
    from relang.variables.symbolic_laws import limiting_state

    return limiting_state(parameters, behaviour)
