"""Pictures and reports: what is looked at and filed."""

from __future__ import annotations

from relang.api.base import ModelBase


class Records(ModelBase):
    pass
