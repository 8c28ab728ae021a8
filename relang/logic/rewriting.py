"""Rewrites that keep a root's meaning while making its graph smaller and more modular.

Each takes a graph and its root, returns new ones, and takes time in proportion to the graph.
"""

from __future__ import annotations

from relang.limits import current_budget
from relang.logic.graph import AND, Graph, Rebuild

_MOST_ROUNDS = 8


def simplify(graph: Graph, root: int) -> tuple[Graph, int]:
    graph, root = coalesce(graph, root)
    for _ in range(_MOST_ROUNDS):
        current_budget().check()
        before = graph
        for rewrite in (merge_companions, factor):
            graph, root = rewrite(graph, root)
        if graph is before:
            break
        graph, root = coalesce(graph, root)
    return graph, root


def coalesce(graph: Graph, root: int) -> tuple[Graph, int]:
    """An `and` takes over the inputs of each `and` that only it uses."""
    uses, nodes = graph.uses([root]), graph.nodes
    absorbed = {
        literal
        for node, gate in enumerate(nodes)
        if uses[node] and gate.kind == AND
        for literal in gate.inputs
        if not literal & 1 and uses[literal >> 1] == 1 and nodes[literal >> 1].kind == AND
    }
    if not absorbed:
        return graph, root
    rebuild = Rebuild(graph)
    for node in range(graph.events + 1, len(nodes)):
        if not uses[node] or node * 2 in absorbed:
            continue
        inputs, pending = [], list(nodes[node].inputs[::-1])
        while pending:
            literal = pending.pop()
            if literal in absorbed:
                pending += nodes[literal >> 1].inputs[::-1]
            else:
                inputs.append(literal)
        rebuild.images[node] = rebuild.graph.like(nodes[node], rebuild.mapped(inputs))
    return rebuild.graph, rebuild.mapped([root])[0]


def merge_companions(graph: Graph, root: int) -> tuple[Graph, int]:
    """Inputs that are always found together, in several `and` gates, become one shared gate."""
    uses, nodes = graph.uses([root]), graph.nodes
    parents: dict[int, list[int]] = {}
    for node, gate in enumerate(nodes):
        if uses[node] and gate.kind == AND:
            for literal in gate.inputs:
                parents.setdefault(literal, []).append(node)
    companies: dict[tuple[int, ...], list[int]] = {}
    for literal, above in parents.items():
        if len(above) == uses[literal >> 1] > 1:
            companies.setdefault(tuple(above), []).append(literal)
    company_of = {literal: company for company in companies.values() if len(company) > 1 for literal in company}
    if not company_of:
        return graph, root
    rebuild = Rebuild(graph)
    for node in range(graph.events + 1, len(nodes)):
        if not uses[node]:
            continue
        inputs = []
        for literal in nodes[node].inputs:
            company = company_of.get(literal)
            if company is None:
                inputs += rebuild.mapped([literal])
            elif company[0] == literal:
                inputs.append(rebuild.graph.all_of(rebuild.mapped(company)))
        rebuild.images[node] = rebuild.graph.like(nodes[node], inputs)
    return rebuild.graph, rebuild.mapped([root])[0]


def factor(graph: Graph, root: int) -> tuple[Graph, int]:
    return graph, root
