"""Deleting. What only the deleted thing used goes with it; what is used elsewhere stays."""

from __future__ import annotations

from typing import TypeAlias

from relang.editing.actions.draft import Draft
from relang.editing.actions.given import Given
from relang.editing.actions.lists import remove_item
from relang.editing.actions.sites import Refusal, Site, declared_at, extent_of, is_spread, operands_of, operator_of
from relang.editing.references import references
from relang.editing.symbols import inner_statements
from relang.syntax import tree

ScopedName: TypeAlias = tuple[str | None, str]  # the template that declares it, if any, and the name

_SAME_AS_ONE_INPUT = ("series", "parallel", "standby", "and", "or")


def remove_input(draft: Draft, given: Given) -> None:
    site = draft.site(given.extent("use"))
    used = names_in_use(draft, site)
    take_out(draft, site)
    prune(draft, used)


def remove_declaration(draft: Draft, given: Given) -> None:
    site = draft.site(given.extent("declared"))
    name, used = declared_at(site).name.name, names_in_use(draft, site)
    for statement in draft.file.statements:
        if type(statement) is tree.Top and [part.name for part in statement.name.parts] == [name]:
            draft.remove_statement(statement)
    _undeclare(draft, site)
    prune(draft, used - {_scoped(site)})


def remove_requirement(draft: Draft, given: Given) -> None:
    if type(statement := draft.site(given.extent("at")).node) is not tree.Require:
        raise Refusal("no requirement stands there")
    draft.remove_statement(statement)


def take_out(draft: Draft, site: Site, moving: str | None = None) -> None:
    """Remove an input from its gate or block. `moving` is its text, if that has been copied elsewhere."""
    keep = not (moving and draft.comments_in(site.bare.extent))
    site = site.bracketed
    while _is_emptied(site) and type(site.holder.holder.node) is not tree.Definition:
        site = site.holder.bracketed
    holder = site.holder
    node, operands = holder.node, operands_of(holder.node)
    if type(node) is tree.Definition:
        draft.replace(site.extent, "series()" if node.keyword == "block" else "or()", keep)
    elif site.node not in operands or not holder.within(tree.Definition):
        raise Refusal("this is no input of a gate or a block; change it in the text")
    elif type(node) is tree.Prefix:
        draft.replace(holder.extent, "or()", keep)
    elif type(node) is tree.Infix:
        remove_item(draft, [extent_of(each) for each in operands], operands.index(site.node), node.operators[0], keep)
        _unbracket(draft, holder, site)
    else:
        written = node.items if type(node) is tree.Set else [given.value for given in node.arguments]
        items = [extent_of(each) for each in (node.items if type(node) is tree.Set else node.arguments)]
        remove_item(draft, items, written.index(site.node), keep_comments=keep)
        _unbracket(draft, holder, site)


def _is_emptied(site: Site) -> bool:
    holder = site.holder.node
    return operator_of(holder) is not None and list(operands_of(holder)) == [site.node]


def _unbracket(draft: Draft, holder: Site, gone: Site) -> None:
    """An unnamed group of one is just that one. A named gate keeps its kind."""
    node, left = holder.node, [each for each in operands_of(holder.node) if each is not gone.node]
    if len(left) != 1 or is_spread(left[0]) or draft.comments_in(holder.bracketed.extent):
        return
    start, end = holder.bracketed.extent
    if type(holder.holder.node) is tree.Definition:
        if type(node) is tree.Infix:
            draft.insert(node.span.start, f"{node.operators[0]}(")
            draft.insert(node.span.end, ")")
    elif operator_of(node) in _SAME_AS_ONE_INPUT and type(left[0]) is not tree.Infix:
        draft.replace((start, left[0].span.start), "")
        draft.replace((left[0].span.end, end), "")


def names_in_use(draft: Draft, site: Site | None = None) -> set[ScopedName]:
    """Those that are mentioned outside a declaration; with a site, only those of its own template and of the model."""
    sites = {tree.word_span(each.node): each for each in _declarations(draft)}
    targets = {target for use, target in references([draft.file, *draft.imported]).items() if use not in sites}
    names = {_scoped(each) for span, each in sites.items() if span in targets}
    return {name for name in names if site is None or name[0] in (None, _template(site))}


def prune(draft: Draft, used: set[ScopedName]) -> None:
    """Remove the declarations of what was in use, and is no longer."""
    while True:
        draft.settle()
        orphans = used - names_in_use(draft)
        sites = {site.statement.span: site for site in _declarations(draft) if _scoped(site) in orphans}
        if not sites:
            return
        for site in sites.values():
            _undeclare(draft, site)


def _template(site: Site) -> str | None:
    return next((template.declared.name.name for template in site.within(tree.Template)), None)


def _scoped(site: Site) -> ScopedName:
    return _template(site), site.node.name


def _declarations(draft: Draft) -> list[Site]:
    """Those of things that can fail."""
    sites = []
    pending: list[tuple[tree.Statement, ...]] = [(statement,) for statement in draft.file.statements]
    while pending:
        statement = (path := pending.pop())[-1]
        if isinstance(statement, tree.Components | tree.Definition | tree.House):
            sites += [Site((*path, declared.name)) for declared in tree.declared_by(statement)]
        elif isinstance(statement, tree.For | tree.Template):
            pending += [(*path, inner) for inner in inner_statements(statement)]
    return sites


def _undeclare(draft: Draft, site: Site) -> None:
    several = tree.declared_by(site.statement)
    if len(several) > 1:
        remove_item(draft, [extent_of(each) for each in several], [each.name for each in several].index(site.node))
        return
    path = site.path[:-1]
    while len(path) > 1 and type(path[-2]) is tree.For and len(path[-2].body) == 1:
        path = path[:-1]
    draft.remove_statement(path[-1])
