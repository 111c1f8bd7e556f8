"""Score `auto` against its peers, into nbs/results/accuracy.json. Run it with `make accuracy`.

`auto` sees only the observed values. The peer called Tikhonov is tuned on the hidden ones.
"""

import argparse
import warnings
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from records import update
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer

import graphlasso_nb as gl
from graphlasso_nb.experiments.protocol import draw, paper_error, usual_error
from graphlasso_nb.support.arrays import Array, Mask

Rows = Iterator[dict[str, Any]]
Sets = dict[str, tuple[gl.Graph, Array]]


def real_sets(data: Path | None) -> Sets:
    """Each graph with its first 300 snapshots."""
    income = gl.datasets.load("us_income")
    sets = {"US income": (income.graph, income.signals)}
    for name, graph_file, table in [
        ("Molene", "molene/stations.csv", "molene/temperature.csv"),
        ("LA traffic", "la_traffic/edges.csv", "la_traffic/speed.csv"),
    ] * bool(data):
        graph, readings = gl.read_graph(data / graph_file), pd.read_csv(data / table, nrows=300)
        sets[name] = graph, readings[list(map(str, graph.nodes))].to_numpy().T
    return sets


def hide(shape: tuple[int, int], pattern: str, seed: int) -> Mask:
    """40% of the cells: at random, or in outages of 24 steps that may overlap."""
    rng, (n, T) = np.random.default_rng(seed), shape
    if pattern == "random":
        return rng.random(shape) < 0.4
    hidden = np.zeros(shape, bool)
    while hidden.mean() < 0.4:
        start = rng.integers(-12, T - 12)
        hidden[rng.integers(n), max(start, 0) : start + 24] = True
    return hidden


class Case:
    """A table with some known readings hidden."""

    def __init__(self, graph: gl.Graph, truth: Array, hidden: Mask):
        self.graph, self.truth, self.hidden = graph, truth, hidden & ~np.isnan(truth)
        self.gappy = np.where(hidden, np.nan, truth)

    def error(self, fill: Array) -> float:
        return float(np.sqrt(np.mean((fill - self.truth)[self.hidden] ** 2)))

    def coverage(self, fill: Array, std: Array) -> float:
        return float(np.mean((np.abs(fill - self.truth) <= 1.645 * std)[self.hidden]))

    def tuned_tikhonov(self) -> Array:
        lams = self.graph.weights.sum() / self.graph.n_nodes * np.geomspace(0.01, 1000, 16)
        fills = (gl.recover(self.graph, self.gappy, None, "tikhonov", lam).signal for lam in lams)
        return min(fills, key=self.error)


def paper(_: Sets) -> Rows:
    for name in ("lfr", "mnist", "20news"):
        basis = gl.fourier_basis(gl.datasets.load(name).graph)
        for task, missing in [("denoising", 0.0), ("inpainting", 0.4)]:
            for method in ("auto", "ratio"):
                errors, usual, seconds = [], [], []
                for seed in range(20):
                    problem, start = draw(basis, seed, missing), perf_counter()
                    coef = gl.recover(basis, problem.signal, method=method).coef
                    seconds.append(perf_counter() - start)
                    errors.append(paper_error(coef, problem.truth))
                    usual.append(usual_error(coef, problem.truth))
                scores = dict(error=np.mean(errors), spread=np.std(errors), usual=np.mean(usual))
                yield (
                    dict(graph=name, task=task, method=method, seconds=np.median(seconds)) | scores
                )


def one_snapshot(sets: Sets) -> Rows:
    methods = {
        name: {"method": name} for name in ("auto", "gp", "tikhonov", "bayes", "lasso", "ratio")
    }
    methods["weighted lasso"] = {"method": "lasso", "frequency_weight": 1}
    for name, (graph, truth) in sets.items():
        truth = truth[:, np.linspace(0, truth.shape[1] - 1, 80).astype(int)]
        case, basis = Case(graph, truth, hide(truth.shape, "random", 0)), gl.fourier_basis(graph)
        tuned = case.error(case.tuned_tikhonov())
        for label, options in methods.items():
            recs = [gl.recover(basis, snapshot, **options) for snapshot in case.gappy.T]
            fill = np.column_stack([rec.signal for rec in recs])
            row = {"set": name, "method": label, "ratio": case.error(fill) / tuned}
            if label == "auto":
                row["coverage"] = case.coverage(fill, np.column_stack([rec.std for rec in recs]))
            yield row


def _score_auto(case: Case) -> dict[str, Any]:
    start = perf_counter()
    rec, seconds = gl.recover(case.graph, case.gappy), perf_counter() - start
    error, coverage = case.error(rec.signal), case.coverage(rec.signal, rec.std)
    return {"auto": error, "estimated": rec.error, "coverage": coverage, "seconds": seconds}


def _score_peers(case: Case) -> dict[str, float]:
    rows, smooth = case.gappy.T.copy(), case.tuned_tikhonov()
    fills = {
        "Tikhonov": smooth.T,
        "time": pd.DataFrame(rows).interpolate(limit_direction="both").to_numpy(),
        "KNNImputer": KNNImputer(keep_empty_features=True).fit_transform(rows),
        "IterativeImputer": IterativeImputer(keep_empty_features=True).fit_transform(rows),
    }
    silent = np.isnan(case.gappy).all(axis=1, keepdims=True)  # only the graph fills these
    return {name: case.error(np.where(silent, smooth, fill.T)) for name, fill in fills.items()}


def many_snapshots(sets: Sets) -> Rows:
    labels, cases = [], []
    for name, pattern, seed in product(sets, ("random", "outages"), range(3)):
        graph, truth = sets[name]
        labels.append({"set": name, "pattern": pattern})
        cases.append(Case(graph, truth, hide(truth.shape, pattern, seed)))
    ours = [_score_auto(case) for case in cases]
    print("auto is timed; the peers follow", flush=True)
    peers = Parallel(-1)(delayed(_score_peers)(case) for case in cases)
    return (label | own | peer for label, own, peer in zip(labels, ours, peers, strict=True))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (paper, one_snapshot, many_snapshots)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help="the folder with molene/ and la_traffic/")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    args = parser.parse_args()
    warnings.filterwarnings("ignore", module="sklearn")  # IterativeImputer seldom converges
    for name in args.only:
        update("accuracy", name, list(parts[name](real_sets(args.data))), "scikit-learn")
