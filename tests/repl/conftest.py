import io
import sys
from textwrap import dedent

import pytest
from running import run


@pytest.fixture
def script(tmp_path, monkeypatch):
    """Pipes text into the REPL, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def pipe(text, *arguments):
        data = dedent(text).encode() if isinstance(text, str) else text
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return run(*(["repl", *arguments] if arguments else []))

    return pipe
