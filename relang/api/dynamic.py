"""Questions about systems that are repaired."""

from relang.api.base import ModelBase


class RepairQueries(ModelBase):
    pass
