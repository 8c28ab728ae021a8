"""Names and text that XML can hold."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache
from pyexpat import ExpatError, ParserCreate
from xml.etree.ElementTree import Element, SubElement

from relang.formats.building import FreshNames
from relang.formats.openpsa.remarks import Attribute


class Names:
    """Gives each thing its own identifier. A name that is one already is never changed."""

    def __init__(self, names: Iterable[str]) -> None:
        names = list(dict.fromkeys(names))
        self._fresh = FreshNames((name for name in names if _identifier(name) == name), "-")
        self.changed = {name: self.fresh(name) for name in names if _identifier(name) != name}

    def __getitem__(self, name: str) -> str:
        return self.changed.get(name, name)

    def fresh(self, wanted: str) -> str:
        return self._fresh.like(_identifier(wanted))


def _identifier(name: str) -> str:
    """An XML name without colons or dots, whose dashes stand singly between other characters."""
    if name.isascii() and name.isidentifier():
        return name
    pieces = ("".join(c if _is_name(f"a{c}") else "_" for c in piece) for piece in re.split(r"[-.,:\[\]{}]\s*", name))
    text = "-".join(filter(None, pieces))
    return text if text and _is_name(text[0]) else f"_{text}"


@cache
def _is_name(text: str) -> bool:
    """Expat keeps to the letters of XML 1.0's first edition, as schema validators do."""
    try:
        return text == text.strip() and bool(ParserCreate().Parse(f"<{text}></{text}>", True))
    except (ExpatError, UnicodeError):
        return False


def plain_text(text: str) -> str:
    """One line, without the characters that XML forbids."""
    return re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", " ".join(text.split()))


def definition(tag: str, name: str | None, label: str | None, attributes: Mapping[str, Attribute] = {}) -> Element:
    element = Element(tag, {"name": name} if name else {})
    if label := plain_text(label or ""):
        SubElement(element, "label").text = label
    kept = [
        Element("attribute", {"name": _identifier(key), "value": text} | ({"type": plain_text(kind)} if kind else {}))
        for key, (value, kind) in attributes.items()
        if (text := plain_text(value))
    ]
    if kept:
        element.append(holding("attributes", kept))
    return element


def holding(tag: str, children: Iterable[Element], **attributes: str) -> Element:
    element = Element(tag, attributes)
    element.extend(list(children))
    return element
