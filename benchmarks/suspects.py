"""Count false alarms and planted codes found, into nbs/results/suspects.json.

Run `python benchmarks/suspects.py --data FOLDER`; without the folder, only US income is used.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from time import process_time
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from records import update

import graphlasso_nb as gl
from graphlasso_nb.records.angles import likely_turn
from graphlasso_nb.records.suspects import find_suspects
from graphlasso_nb.support.arrays import Array, Mask

Rows = Iterator[dict[str, Any]]
Sets = dict[str, tuple[gl.Graph, Array]]

CODES = (-999, -99, 999.9, 9999, -32768)
PATTERNS = ("one cell", "5% at random", "half of one node", "every node at once")
SEEDS = 3
WINDOW = 48  # snapshots in a short record


def whole_records(data: Path | None) -> Sets:
    """Each graph with all of its snapshots."""
    income = gl.datasets.load("us_income")
    sets = {"US income": (income.graph, income.signals.astype(float))}
    if data is None:
        return sets
    for name, graph_file, table in [
        ("Molene", "molene/stations.csv", "molene/temperature.csv"),
        ("LA traffic", "la_traffic/edges.csv", "la_traffic/speed.csv"),
        ("AQI-36", "aqi36/stations.csv", "aqi36/truth.csv"),
    ]:
        graph, readings = gl.read_graph(data / graph_file), pd.read_csv(data / table)
        sets[name] = graph, readings[list(map(str, graph.nodes))].to_numpy(float).T
    metro = np.load(data / "hangzhou/inflow.npz")
    graph = gl.as_graph(metro["adjacency"])
    sets["Hangzhou"] = graph, metro["counts"].reshape(graph.n_nodes, -1).astype(float)
    return sets


def false_alarms(sets: Sets) -> Rows:
    """Suspects and hints of directions in the records as published: whole, and cut up."""
    for name, (graph, values) in sets.items():
        row = {"set": name, "readings": int(np.sum(~np.isnan(values))), "hints": 0}
        for label, length in [("whole", values.shape[1]), ("windows", WINDOW), ("snapshots", 1)]:
            parts = np.split(values, range(length, values.shape[1], length), axis=1)
            row[label] = sum(int(find_suspects(graph, part).sum()) for part in parts)
            row["hints"] += sum(likely_turn(graph, part) is not None for part in parts)
        yield row


def plant(shape: tuple[int, ...], pattern: str, seed: int) -> Mask:
    """The cells that a code takes."""
    rng, cells = np.random.default_rng(seed), np.zeros(shape, bool)
    node, start = rng.integers(shape[0]), rng.integers(shape[1] // 2)
    if pattern == "one cell":
        cells[node, start] = True
    elif pattern == "half of one node":
        cells[node, start : start + shape[1] // 2] = True
    elif pattern == "every node at once":
        cells[:, start : start + 6] = True
    else:
        cells = rng.random(shape) < 0.05
    return cells


def planted_codes(sets: Sets) -> Rows:
    """The share of planted cells found, averaged over patterns and seeds."""
    for name, (graph, values) in sets.items():
        for code in CODES:
            shares, others = [], 0
            for pattern in PATTERNS:
                for seed in range(SEEDS):
                    cells = plant(values.shape, pattern, seed)
                    found = find_suspects(graph, np.where(cells, code, values))
                    shares.append(found[cells].mean())
                    others += int(found[~cells].sum())
            inside = bool(np.nanmin(values) <= code <= np.nanmax(values))
            yield dict(set=name, code=code, found=np.mean(shares), others=others, inside=inside)


def cost(_: Sets) -> Rows:
    """CPU seconds for a year of hourly readings at 2,000 nodes, with codes and a wild one."""
    rng = np.random.default_rng(0)
    values = rng.normal(20, 3, (2000, 8760))
    values[rng.random(values.shape) < 0.01] = -999
    values[5, 5] = 4731
    graph, start = gl.as_graph(nx.cycle_graph(len(values))), process_time()
    find_suspects(graph, values)
    yield {
        "nodes": values.shape[0],
        "snapshots": values.shape[1],
        "seconds": process_time() - start,
    }


PARTS = {"false_alarms": false_alarms, "planted_codes": planted_codes, "cost": cost}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder of real records")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    args = parser.parse_args()
    sets = whole_records(args.data)
    for part in args.only:
        update("suspects", part, list(PARTS[part](sets)))
