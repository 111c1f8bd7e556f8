"""The `graphlasso` command.

May import `support`, `graphs`, `models`, `api`, `files`, `plot`, `experiments`.
"""

from .command_line import main as main
