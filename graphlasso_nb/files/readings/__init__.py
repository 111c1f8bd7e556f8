"""Tables of readings: finding their nodes and times, and writing them back.

May import `support`, `graphs`, `files.text`, `files.graphs`.
"""
