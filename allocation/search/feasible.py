"""The feasible sets, under the import path that release 0.1.0 gave them."""

from allocation.instances.feasible import *  # noqa: F403
from allocation.instances.feasible import __all__ as __all__
