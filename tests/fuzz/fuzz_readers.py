"""Coverage-guided fuzzing of the Open-PSA and CSV readers, and of `convert` behind them. It needs atheris.

python tests/fuzz/fuzz_readers.py xml -max_total_time=600     bytes, starting from the example files
python tests/fuzz/fuzz_readers.py csv -max_total_time=600
python tests/fuzz/fuzz_readers.py elements -max_total_time=600     well-formed XML, made from the format's own words
"""

import sys
import tempfile
from pathlib import Path

import atheris

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "support"))

import hostile_files  # noqa: E402
from fuzz_rel import instrument  # noqa: E402

import relang.formats.openpsa.writing.writer  # noqa: E402
import relang.formats.table  # noqa: E402, F401


def main():
    mode, *options = sys.argv[1:]
    instrument("formats")
    with tempfile.TemporaryDirectory() as scratch:
        corpus, path = Path(scratch, "corpus"), Path(scratch, "model.csv" if mode == "csv" else "model.xml")
        corpus.mkdir()
        for example in (ROOT / "examples").glob(f"*.{mode}"):
            (corpus / example.name).write_bytes(example.read_bytes())
        words = hostile_files.CELLS if mode == "csv" else hostile_files.WORDS
        escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()) for word in words if 0 < len(word) < 40)
        Path(scratch, "words").write_text("".join(f'"{word}"\n' for word in escaped))

        def attempt(data):
            if mode == "elements":
                data = hostile_files.openpsa(atheris.FuzzedDataProvider(data).PickValueInList).encode()
            hostile_files.check(data, path)

        settings = [f"-dict={scratch}/words", "-timeout=20", "-len_control=0", f"-artifact_prefix={mode}-"]
        atheris.Setup([sys.argv[0], *settings, *options, str(corpus)], attempt)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
