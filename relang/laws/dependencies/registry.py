"""Every kind of dependency, by the name that a model calls it."""

from relang.laws.dependencies.exclusive import EXCLUSIVE
from relang.laws.dependencies.in_sequence import IN_SEQUENCE
from relang.laws.dependencies.load_sharing import LOAD_SHARING
from relang.laws.dependencies.repair_crews import REPAIR_CREWS
from relang.laws.dependencies.stressed import STRESSED
from relang.laws.dependencies.transient import TRANSIENT
from relang.laws.dependencies.triggered import TRIGGERED

_ALL = (TRIGGERED, STRESSED, LOAD_SHARING, IN_SEQUENCE, EXCLUSIVE, REPAIR_CREWS, TRANSIENT)
DEPENDENCIES = {kind.name: kind for kind in _ALL}
CAUSES = frozenset(kind.cause for kind in _ALL if kind.cause)  # the arguments that name something that can fail
