"""Each model in bad/ has its exact messages beside it. RELANG_ACCEPT=1 writes them anew: read the difference."""

import os
from pathlib import Path

import pytest

from relang.formats.loading import read_text
from relang.semantics.elaborate import examine
from relang.tables.excerpts import diagnostic_text

MODELS = sorted((Path(__file__).parent / "bad").glob("*.rel"))


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.stem)
def test_messages(model):
    diagnostics = examine(read_text(model.read_text("utf-8"), model.name)).diagnostics
    shown = "\n\n".join(map(diagnostic_text, diagnostics)) + "\n"
    expected = model.with_suffix(".txt")
    if os.environ.get("RELANG_ACCEPT"):
        expected.write_text(shown, "utf-8")
    assert diagnostics
    assert shown == expected.read_text("utf-8")
