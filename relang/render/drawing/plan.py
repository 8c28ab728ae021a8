"""Dividing a model among sheets, so that each stays legible however large the model is."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from relang.flat.system import Gate, Network, System
from relang.limits import current_budget

Style: TypeAlias = Literal["tree", "blocks"]
SheetStyle: TypeAlias = Literal["tree", "blocks", "network"]

MOST_ITEMS = 500  # on one sheet
MONOTONE = ("and", "or", "atleast")


class Extent(NamedTuple):
    columns: int  # boxes across a sheet
    sheets: int
    depth: int | None = None  # levels below the top, over all sheets

    @property
    def inputs(self) -> int:
        """How many inputs of one gate a sheet shows."""
        return 2 * self.columns


@dataclass(eq=False)
class Item:
    """One appearance of a node. With `first` above 0, it stands for a long gate's inputs from that one on."""

    place: int
    level: int = 0
    first: int = 0
    owner: str = ""  # the nearest name at or above it
    inputs: list[Item] = field(default_factory=list)
    developed: bool = False

    @property
    def key(self) -> tuple[int, int]:
        return self.place, self.first

    def walk(self) -> Iterator[Item]:
        pending = deque([self])
        while pending:
            item = pending.popleft()
            yield item
            pending.extend(item.inputs)


class Sheet(NamedTuple):
    root: Item
    style: SheetStyle


Fits: TypeAlias = Callable[[Item, "Plan"], bool]


class Plan:
    """Each gate is developed once, nearest the top first. Anywhere else it is a transfer."""

    def __init__(self, system: System, top: int, style: Style, extent: Extent, fits: Mapping[str, Fits]) -> None:
        self.nodes = system.nodes
        self.extent = extent
        # A member of a common-cause group is drawn as it was declared, not as the gate that it becomes.
        self.groups = {member: group.name for group in system.common_causes for member in group.members}
        self.uses = Counter(part for place in system.below([top]) for part in self.inputs_of(place))
        self.sheets: list[Sheet] = []
        self.homes: dict[tuple[int, int], int] = {}  # the number of the sheet that develops each key
        self._divide(Item(top, owner=system.nodes[top].name or ""), style, fits)

    def is_leaf(self, place: int) -> bool:
        return place in self.groups or not isinstance(self.nodes[place], Gate | Network)

    def inputs_of(self, place: int) -> tuple[int, ...]:
        node = self.nodes[place]
        return node.inputs if isinstance(node, Gate | Network) and place not in self.groups else ()

    def is_transfer(self, item: Item) -> bool:
        return not item.developed and not self.is_leaf(item.place)

    @property
    def items(self) -> list[Item]:
        return [item for sheet in self.sheets for item in sheet.root.walk()]

    @property
    def undrawn(self) -> list[Item]:
        """The transfers that lead to no sheet."""
        ends = {item.key: item for item in self.items if self.is_transfer(item) and item.key not in self.homes}
        return list(ends.values())

    def _divide(self, top: Item, style: Style, fits: Mapping[str, Fits]) -> None:
        waiting = deque([top])
        while waiting and len(self.sheets) < self.extent.sheets:
            transfer = waiting.popleft()
            if transfer.key in self.homes:
                continue
            root = Item(transfer.place, transfer.level, transfer.first, transfer.owner)
            sheet = Sheet(root, self._style_of(root.place, style))
            self.sheets.append(sheet)
            self._grow(sheet, fits.get(sheet.style))
            waiting.extend(item for item in root.walk() if self.is_transfer(item) and self._is_in_reach(item))

    def _style_of(self, place: int, wanted: Style) -> SheetStyle:
        node = self.nodes[place]
        if isinstance(node, Network):
            return "network"
        return "tree" if isinstance(node, Gate) and node.operator not in MONOTONE else wanted

    def _is_in_reach(self, item: Item) -> bool:
        return self.extent.depth is None or item.level < self.extent.depth

    def _grow(self, sheet: Sheet, fits: Fits | None) -> None:
        root = sheet.root
        if self.is_leaf(root.place):
            return
        self._develop(root)
        self.homes[root.key] = len(self.sheets)
        pending, size = deque(root.inputs), 1 + len(root.inputs)
        while pending and fits and sheet.style != "network" and size < MOST_ITEMS:
            current_budget().check()
            item = pending.popleft()
            if self.is_leaf(item.place) or item.first or item.key in self.homes or not self._is_in_reach(item):
                continue
            if self._style_of(item.place, sheet.style) != sheet.style:
                continue
            self._develop(item)
            if fits(root, self):
                self.homes[item.key] = len(self.sheets)
                pending.extend(item.inputs)
                size += len(item.inputs)
            else:
                item.inputs, item.developed = [], False

    def _develop(self, item: Item) -> None:
        node, places = self.nodes[item.place], self.inputs_of(item.place)
        end = item.first + self.extent.inputs
        if isinstance(node, Network):
            places = self.network_part(node).inputs
        if isinstance(node, Network) or len(places) <= end + 1:
            end = len(places)
        item.developed = True
        item.inputs = [Item(p, item.level + 1, 0, self.nodes[p].name or item.owner) for p in places[item.first : end]]
        if end < len(places):
            item.inputs.append(Item(item.place, item.level, end, item.owner))

    def network_part(self, network: Network) -> Network:
        """As much of a network as one sheet holds, nearest its first terminal first."""
        most = 3 * self.extent.columns**2
        if len(network.vertices) + len(network.links) <= most:
            return network
        touching: dict[int, list[int]] = {}
        for number, link in enumerate(network.links):
            touching.setdefault(link.tail, []).append(number)
            touching.setdefault(link.head, []).append(number)
        moved, kept, pending = {network.terminals[0]: 0}, set[int](), deque(network.terminals[:1])
        while pending:
            for number in touching.get(pending.popleft(), ()):
                if len(moved) + len(kept) < most:
                    kept.add(number)
                    for vertex in network.links[number][:2]:
                        if vertex not in moved:
                            moved[vertex] = len(moved)
                            pending.append(vertex)
        links = (network.links[number] for number in sorted(kept))
        return network._replace(
            vertices=tuple(network.vertices[vertex] for vertex in moved),
            links=tuple(link._replace(tail=moved[link.tail], head=moved[link.head]) for link in links),
            terminals=tuple(moved[vertex] for vertex in network.terminals if vertex in moved),
        )
