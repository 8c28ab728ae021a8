"""Choosing between designs."""

from relang.api.base import ModelBase


class Decisions(ModelBase):
    pass
