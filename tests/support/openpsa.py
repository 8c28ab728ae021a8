"""Writing small Open-PSA models inside tests, and asking SCRAM about them."""

import subprocess
from xml.etree import ElementTree

import pytest

import relang

TIME = "<system-mission-time/>"


def tag(element, /, *parts, **attributes):
    """Numbers among the parts become <float> elements."""
    inside = "".join(part if isinstance(part, str) else f'<float value="{part}"/>' for part in parts)
    head = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{element}{head}>{inside}</{element}>"


def events(names):
    return [tag("event", name=name) for name in names.split()]


def gate(name, *parts, **attributes):
    return tag("define-gate", *parts, name=name, **attributes)


def basic(name, *parts, **attributes):
    return tag("define-basic-event", *parts, name=name, **attributes)


def parameter(name, *parts, **attributes):
    return tag("define-parameter", *parts, name=name, **attributes)


def use(name, **attributes):
    return tag("parameter", name=name, **attributes)


def document(*definitions, outside=""):
    return tag("opsa-mef", tag("define-fault-tree", *definitions, name="FT"), outside).replace("><", ">\n<")


def one_event(expression, *definitions):
    return document(gate("top", *events("a")), basic("a", expression), *definitions)


def faults(*texts_or_paths):
    """The errors of a model that must not load."""
    with pytest.raises(relang.RelangError) as caught:
        (relang.loads if isinstance(texts_or_paths[0], str) else relang.load)(*texts_or_paths)
    return [diagnostic for diagnostic in caught.value.diagnostics if diagnostic.severity == "error"]


def scram(*arguments):
    """SCRAM's probability of each top, to the six digits that it prints."""
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "-l", "1", *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
    results = ElementTree.fromstring(run.stdout).iter("sum-of-products")
    return {result.get("name"): float(result.get("probability")) for result in results}


def path(state, *parts):
    return tag("path", *parts, state=state)


def fork(name, *paths):
    return tag("fork", *paths, **{"functional-event": name})


def end(name):
    return tag("sequence", name=name)


def initiator(name, *parts, tree="T"):
    return tag("define-initiating-event", *parts, name=name, **({"event-tree": tree} if tree else {}))


def event_tree(*start, name="T", more=""):
    """With the functional events F and G, and the sequences ok and bad."""
    headings = (tag("define-functional-event", name=each) for each in "FG")
    ends = (tag("define-sequence", name=each) for each in ("ok", "bad"))
    return tag("define-event-tree", *headings, *ends, more, tag("initial-state", *start), name=name)


def given(model):
    """The probability of each outcome for each initiator, by a key such as "bad I"."""
    outcomes = model.sequences().to_dict()["outcomes"]
    return {f"{each['name']} {name}": value for each in outcomes for name, value in each["given"].items() if value}
