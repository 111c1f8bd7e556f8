"""Users' objects in and out: `recover`, its result, and `GraphImputer`.

May import `support`, `graphs`, `solvers`, `models`, `records`, `selection`.
"""
