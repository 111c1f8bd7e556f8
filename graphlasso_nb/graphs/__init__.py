"""Graphs, their Laplacian and their Fourier basis: computed, saved and laid out.

May import `support`.
"""
