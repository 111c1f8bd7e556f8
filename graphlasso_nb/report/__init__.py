"""One page that says how far a fill can be trusted.

May import `support`, `records`, `api`, `plot`.
"""
