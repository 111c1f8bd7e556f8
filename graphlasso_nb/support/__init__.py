"""Array checks, warnings, safe writes and old pickles: what every folder needs.

May import no other folder.
"""
