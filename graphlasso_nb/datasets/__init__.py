"""The paper's three graphs, and one real signal, shipped with the package.

May import `support`, `graphs`.
"""

from .shipped import *  # noqa: F403
from .shipped import __all__ as __all__
