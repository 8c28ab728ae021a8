"""Finding the models in a folder."""

import os
from collections.abc import Iterator

_NOT_MODELS = ("node_modules", "site-packages", "__pycache__")


def folders_under(root: str) -> Iterator[list[str]]:
    """The .rel files of each folder in turn, in order of name. Hidden folders and links to folders are left out."""
    for folder, inner, names in os.walk(root):
        inner[:] = sorted(name for name in inner if not name.startswith(".") and name not in _NOT_MODELS)
        yield [os.path.join(folder, name) for name in sorted(names) if name.lower().endswith(".rel")]
