"""Pictures of a signal, its recovery, and the work behind it.

May import `support`, `graphs`, `solvers`, `models`, `api`.
"""

from .signal_plots import *  # noqa: F403
from .signal_plots import __all__ as __all__
