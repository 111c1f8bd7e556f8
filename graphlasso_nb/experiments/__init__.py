"""The paper's protocol, and the code that reruns its tables and figures.

May import `support`, `graphs`, `api`, `datasets`.
"""
