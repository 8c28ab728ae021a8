"""The model in other formats."""

from __future__ import annotations

from relang.api.base import ModelBase


class Exchange(ModelBase):
    pass
