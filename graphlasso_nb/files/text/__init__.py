"""From bytes to tables of text and numbers, within stated limits.

May import `support`.
"""
