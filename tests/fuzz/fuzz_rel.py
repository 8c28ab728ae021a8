"""Coverage-guided fuzzing of the .rel parser and the elaborator. It needs atheris.

python tests/fuzz/fuzz_rel.py bytes -max_total_time=600      bytes, starting from the examples and the bad models
python tests/fuzz/fuzz_rel.py models -max_total_time=600     well-formed statements, made from the language's words
"""

import gc
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from types import FunctionType

import atheris

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "support"))

import hostile_text  # noqa: E402

from relang.diagnostics import ModelError  # noqa: E402
from relang.syntax.decoding import decode  # noqa: E402
from relang.syntax.parse_tables import load_tables  # noqa: E402


def instrument(*packages):
    """Function by function: `instrument_imports` gives no coverage under the loader of an editable install."""
    for package in packages:
        for path in (ROOT / "relang" / package).glob("[a-z]*.py"):
            import_module(f"relang.{package}.{path.stem}")
    prefixes = tuple(f"relang.{package}." for package in packages)
    for each in gc.get_objects():
        if type(each) is FunctionType and str(each.__module__).startswith(prefixes):
            atheris.instrument_func(each)


def attempt_bytes(data):
    try:
        text = decode(data, "fuzz.rel").source.text
    except ModelError:
        return
    hostile_text.check(text, interactive=len(data) % 2 == 1)


def attempt_model(data):
    hostile_text.check(hostile_text.Writer(atheris.FuzzedDataProvider(data).PickValueInList).model(), interactive=True)


def main():
    mode, *options = sys.argv[1:]
    instrument("syntax", "semantics")
    with tempfile.TemporaryDirectory() as scratch:
        corpus = Path(scratch, "corpus")
        corpus.mkdir()
        for seed in (*ROOT.glob("examples/*.rel"), *ROOT.glob("tests/semantics/bad/*.rel")):
            (corpus / seed.name).write_bytes(seed.read_bytes())
        Path(scratch, "words").write_text("".join(f'"{word}"\n' for word in load_tables().literals))
        settings = [f"-dict={scratch}/words", "-timeout=30", "-max_len=1000", f"-artifact_prefix=rel-{mode}-"]
        atheris.Setup(
            [sys.argv[0], *settings, *options, str(corpus)], {"bytes": attempt_bytes, "models": attempt_model}[mode]
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()
