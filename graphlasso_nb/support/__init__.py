"""Array checks, warnings, safe writes, threads, memory and old pickles: what every folder needs.

May import no other folder.
"""
