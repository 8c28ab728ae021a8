import pytest

import relang


@pytest.fixture
def imported(tmp_path):
    """The model that imports a table, given as text or as a path."""

    def load(table, options="", rest=""):
        if isinstance(table, str):
            (tmp_path / "t.csv").write_bytes(table.encode())
        name = "t.csv" if isinstance(table, str) else table.as_posix()
        text = f'import "{name}" {f"({options})" if options else ""}\nmission 1000 h\n{rest}'
        (tmp_path / "m.rel").write_bytes(text.encode())
        return relang.load(tmp_path / "m.rel")

    return load
