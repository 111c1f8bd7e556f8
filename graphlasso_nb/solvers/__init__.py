"""Sparse solvers, which know matrices and vectors and nothing of graphs.

May import `support`.
"""
