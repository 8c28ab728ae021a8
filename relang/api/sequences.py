"""Event trees and their outcomes."""

from relang.api.base import ModelBase


class SequenceQueries(ModelBase):
    pass
