"""What a release offers: its names, arguments, flags, JSON keys and answers.

At a release, copy the models to keep into a new folder here, and run `python snapshot.py FOLDER`.
"""

import inspect
import json
import sys
from pathlib import Path

from click.testing import CliRunner

import relang
from relang.cli.main import relang as command_line

QUESTIONS = (
    "analyze",
    "check",
    "probability --gates --bounds",
    "cutsets --limit 2",
    "pathsets --limit 0",
    "importance --fussell-vesely",
    "lifetime",
    "curve --points 2",
    "sil",
    "uncertainty --samples 64",
    "logic",
    "formula",
)
RESULTS = "analyze probability cut_sets importance sil requirements uncertainty lifetime curve logic derive to_rel draw"
TEXT = "mission 1 y\nparam r ~ uniform(1e-5, 2e-5)\ncomponent a, b: exponential(r)\nblock both = parallel(a, b)"


def attributes(thing):
    return dict.fromkeys((name for name in dir(thing) if not name.startswith("_")), True)


def signature(function):
    """What a caller relies on: each argument's default, and the place of those that can be given by position."""
    return {
        name: {"default": repr(each.default), "place": None if each.kind is each.KEYWORD_ONLY else place}
        for place, (name, each) in enumerate(inspect.signature(function).parameters.items())
    }


def interface():
    model = relang.loads(TEXT)
    results = {name: getattr(model, name)() for name in RESULTS.split()} | {"sweep": model.sweep("r", [1e-5])}
    functions = [(name, getattr(relang, name)) for name in ("load", "loads", "limited")]
    functions += inspect.getmembers(relang.Model, inspect.isfunction)
    commands = {name: command_line.get_command(None, name) for name in command_line.list_commands(None)}
    return {
        "names": dict.fromkeys(relang.__all__, True),
        "model": attributes(relang.Model),
        "arguments": {name: signature(function) for name, function in functions if not name.startswith("_")},
        "results": {name: attributes(result) for name, result in results.items()},
        "sweep": results["sweep"].to_dict(),
        "flags": {name: {flag: True for each in c.params for flag in each.opts} for name, c in commands.items()},
    }


def answer(model, question):
    verb, *options = question.split()
    done = CliRunner().invoke(command_line, [verb, str(model), *options, "--format", "json"])
    return {"exit": done.exit_code, "json": json.loads(done.stdout)}


def record(folder):
    models = sorted(path for path in folder.iterdir() if path.suffix in (".rel", ".xml"))
    answers = {f"{model.name} {question}": answer(model, question) for model in models for question in QUESTIONS}
    kept = {"interface": interface()} | {asked: found for asked, found in answers.items() if found["exit"] < 2}
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in kept.items())
    (folder / "record.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
