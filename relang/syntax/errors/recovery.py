"""What is skipped with a statement that has a syntax error."""

from relang.syntax import tree
from relang.syntax.scanner import Token

_DECLARE_NOTHING = frozenset(["mission", "top", "require"])


def statement_end(tokens: list[Token], place: int, bodies: set[int]) -> int:
    """The place of the token that ends the statement in which `place` lies."""
    depth = 0
    while True:
        kind, _, start, _ = tokens[place]
        if kind in ("{", "}") and start in bodies:
            depth += 1 if kind == "{" else -1
        if depth < 0 or kind == "$END" or (kind == "END" and depth == 0):
            return place
        place += 1


def declared_names(statement: list[Token]) -> set[str]:
    """The names that the statement may have been meant to declare, which are then not reported as unknown."""
    if any(text.lower() == "import" for _, text, _, _ in statement):
        return {tree.ANY_NAME}
    kinds = [token[0] for token in statement]
    holds_others = "{" in kinds or "UNCLOSED" in kinds or not _DECLARE_NOTHING.isdisjoint(kinds[1:])
    holds_others = holds_others or kinds.count("=") + kinds.count(":") > 1
    if kinds[0] in _DECLARE_NOTHING and not holds_others:
        return set()
    names = set()
    for kind, text, _, _ in statement:
        if kind in ("=", ":", "~") and not holds_others:
            break
        if kind == "BAD":
            names.update("".join(letter if letter.isalnum() or letter in "_-" else " " for letter in text).split())
            names.add("".join(letter for letter in text if letter.isalnum() or letter in "_-"))
        names.add(text.strip('`"'))
    return names
