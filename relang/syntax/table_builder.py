"""Lark's LALR(1) tables for the grammar, as plain data. The build runs this file: `table_builder.py GRAMMAR OUTPUT`.

Plain data loads without importing Lark, whichever version of it is installed, and unlike a pickle runs no code.
"""

import json
import sys
from pathlib import Path
from typing import Any

from lark import Lark
from lark.parsers.lalr_analysis import LALR_Analyzer, Shift


def build_tables(grammar: str) -> dict[str, Any]:
    """In `states`, an action n >= 0 goes to state n, and ~n reduces by `rules[n]`. State 0 is the first."""
    lark = Lark(grammar, parser="lalr", keep_all_tokens=True, maybe_placeholders=False)
    analyzer = LALR_Analyzer(lark.parser.parser_conf, strict=True)  # a conflict is an error
    analyzer.compute_lalr()  # type: ignore[no-untyped-call]
    table = analyzer.parse_table
    literals = {terminal.name: terminal.pattern.value for terminal in lark.terminals if terminal.pattern.type == "str"}
    rule_numbers = {rule: number for number, rule in enumerate(lark.rules)}

    # Lark's own numbering follows the order of sets; this one is the same in every build.
    order = [table.start_states["start"]]
    numbers = {order[0]: 0}
    states = []
    for state in order:
        actions = {}
        for symbol, (action, target) in sorted(table.states[state].items()):
            if action is Shift and target not in numbers:
                numbers[target] = len(order)
                order.append(target)
            key = literals.get(symbol) or (symbol if symbol.isupper() else f"<{symbol}>")
            actions[key] = numbers[target] if action is Shift else ~rule_numbers[target]
        states.append(actions)

    return {
        "grammar": grammar,
        "patterns": {each.name: each.pattern.value for each in lark.terminals if each.name not in literals},
        "literals": sorted(literal for literal in literals.values() if literal.strip()),
        "rules": [_describe(rule) for rule in lark.rules],
        "states": states,
    }


def _describe(rule: Any) -> tuple[str, int, str | None]:
    """What a rule makes, of how many symbols, and with which builder; None leaves its parts as they are."""
    name = str(rule.origin.name)
    inlined = name.startswith("_") or (rule.options.expand1 and len(rule.expansion) == 1)
    return f"<{name}>", len(rule.expansion), None if inlined else str(rule.alias or name)


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(build_tables(Path(sys.argv[1]).read_text("utf-8"))), "ascii")
