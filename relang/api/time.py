"""Questions about time, and formulas."""

from __future__ import annotations

from relang.api.base import ModelBase


class TimeQueries(ModelBase):
    pass
