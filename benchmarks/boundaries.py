"""Total variation on piecewise constant signals, into nbs/results/boundaries.json.

Each region has a Gaussian level, and the noise is 0.3 of the signal's spread. An error is the root
mean square over all nodes, against the clean signal. Times are processor seconds.
"""

import argparse
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product
from time import process_time
from typing import Any
from unittest.mock import patch

import networkx as nx
import numpy as np
from records import update
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.sparse.linalg import svds

import graphlasso_nb as gl
from graphlasso_nb.solvers.fused_lasso import Fused, edge_differences, solve_fused
from graphlasso_nb.support.arrays import Array, Index

NOISE, N_REGIONS = 0.3, 8
GRAPHS, MISSING = ("road", "mesh", "lfr", "mnist"), (0.0, 0.4)
SEEDS = range(100, 105)  # not those on which the model's constants were set
LEVELS = np.geomspace(4, 0.06, 13)  # of lam * NOISE / mean degree, for tuning on the truth
ROUGH_GAP = 1e-3
Rows = Iterator[dict[str, Any]]


@cache
def graph_of(name: str) -> tuple[gl.Graph, Index | None]:
    """A graph, and its communities if it has any."""
    if name == "road":
        import pygsp

        return gl.as_graph(pygsp.graphs.Minnesota()), None
    if name == "mesh":
        return gl.as_graph(nx.grid_2d_graph(40, 40)), None
    data = gl.datasets.load(name)
    return data.graph, data.labels


def draw(graph: gl.Graph, labels: Index | None, seed: int, missing: float) -> tuple[Array, Array]:
    """The truth and the readings. Without labels, a region is the nodes nearest a random centre."""
    rng, n = np.random.default_rng(seed), graph.n_nodes
    if labels is None:
        centres = rng.choice(n, N_REGIONS, replace=False)
        labels = dijkstra(graph.weights, indices=centres, unweighted=True).argmin(axis=0)
    truth = rng.normal(size=labels.max() + 1)[labels]
    truth = (truth - truth.mean()) / truth.std()
    readings = truth + NOISE * rng.normal(size=n)
    return truth, np.where(rng.random(n) < missing, np.nan, readings)


def error(estimate: Array, truth: Array) -> float:
    return float(np.sqrt(np.mean((estimate.ravel() - truth) ** 2)))


def lam_at(graph: gl.Graph, level: float) -> float:
    return float(level * graph.weights.sum() / graph.n_nodes / NOISE)


def stated(graph: gl.Graph, readings: Array, lam: float) -> Fused:
    fidelity = lam * ~np.isnan(readings)
    D, w = edge_differences(graph.weights)
    return Fused(D, w, np.nan_to_num(readings)[:, None], fidelity[:, None])


def plain(problem: Fused) -> Array:
    return solve_fused(problem, ROUGH_GAP).g


def reweighted(problem: Fused) -> Array:
    first = solve_fused(problem, ROUGH_GAP)
    jumps = problem.D @ first.g / NOISE
    return solve_fused(replace(problem, w=problem.w / (1 + jumps**2)), ROUGH_GAP, first).g


def ratio(problem: Fused) -> Array:
    """The paper's forward-backward steps on `T / B`, for the l1 and l2 norms of the differences.

    The fidelity stands for `B * lam`, so that it means the same as for the plain model.
    """
    D, w = problem.D, problem.w
    anchor = problem.fidelity.max() / 2  # B / tau
    fidelity = problem.fidelity + anchor
    state = solve_fused(problem, ROUGH_GAP)
    for _ in range(20):
        jumps = D @ state.g
        T, B_squared = np.sum(w * np.abs(jumps)), np.sum(w * jumps**2)
        pushed = state.g + T / B_squared * (D.T @ (w * jumps)) / anchor
        target = (problem.fidelity * problem.f + anchor * pushed) / fidelity
        state = solve_fused(Fused(D, w, target, fidelity), ROUGH_GAP / 10, state)
    return state.g


def tuned(solve: Callable[[Fused], Array], graph: gl.Graph, truth: Array, f: Array) -> float:
    """The least error at any level."""
    return min(error(solve(stated(graph, f, lam_at(graph, s))), truth) for s in LEVELS)


def over_tuned(contenders: dict[str, Callable[[gl.Graph, Array, Array], float]]) -> Rows:
    """Each contender's error over that of plain total variation tuned on the truth."""
    for name, missing in product(GRAPHS, MISSING):
        graph, labels = graph_of(name)
        draws = [draw(graph, labels, seed, missing) for seed in SEEDS]
        best = np.array([tuned(plain, graph, *pair) for pair in draws])
        row = {"graph": name, "missing": missing, "tuned error": float(best.mean())}
        for contender, error_of in contenders.items():
            shares = [error_of(graph, *pair) for pair in draws] / best
            row[contender] = float(np.exp(np.log(shares).mean()))
        yield row


def untuned(method: str, graph: gl.Graph, truth: Array, f: Array) -> float:
    return error(gl.recover(graph, f, method=method).signal, truth)


def accuracy() -> Rows:
    return over_tuned({method: partial(untuned, method) for method in ("tv", "tikhonov")})


def auto() -> Rows:
    return over_tuned({"auto": partial(untuned, "auto")})


def penalties() -> Rows:
    return over_tuned({solve.__name__: partial(tuned, solve) for solve in (reweighted, ratio)})


def seconds(call: Callable[[], Any], rounds: int = 7) -> float:
    times = []
    for _ in range(rounds):
        start = process_time()
        call()
        times.append(process_time() - start)
    return float(np.median(times))


def by_pyunlocbox(problem: Fused, norm: float, size: float, maxit: int) -> dict[str, Any]:
    """Its primal-dual solver, with sparse products and the longest step that is allowed.

    The solver has one step for both players. Solving for `g / size` sets their balance.
    """
    from pyunlocbox import functions, solvers

    K = sparse.csr_array(problem.D * problem.w)
    f, fidelity = problem.f[:, 0] / size, problem.fidelity[:, 0] * size
    data = functions.func()
    data._eval = lambda g: fidelity @ (g - f) ** 2 / 2
    data._prox = lambda g, step: (g + step * fidelity * f) / (1 + step * fidelity)
    solver = solvers.mlfbf(L=K.dot, Lt=K.T.tocsr().dot, step=0.99 / norm)
    terms = [data, functions.norm_l1(), functions.dummy()]
    return solvers.solve(terms, f, solver, rtol=None, maxit=maxit, verbosity="NONE")


def speed() -> Rows:
    """Seconds to come within 1e-4 of the least objective.

    "certified" stops on its own duality gap. The others are told when to stop: "matched" by the
    loosest gap that suffices. "balanced" is also told the best of four sizes.
    """
    for name, missing in product(GRAPHS, MISSING):
        graph, labels = graph_of(name)
        f, lam = draw(graph, labels, SEEDS[0], missing)[1], lam_at(graph, 0.4)
        problem = stated(graph, f, lam)
        enough = problem.objective(solve_fused(problem, 1e-7).g)[0] * (1 + 1e-4)
        ours = partial(gl.recover, graph, f, method="tv", lam=lam)
        for loosest in np.geomspace(1e-1, 1e-4, 13):
            if problem.objective(ours(tol=loosest).signal[:, None]) <= enough:
                break

        norm = svds(sparse.csr_array(problem.D * problem.w), k=1, tol=1e-4)[1][0]
        peer, needed = partial(by_pyunlocbox, problem, norm), {}
        for size in (1.0, 0.3, 0.1, 0.03):
            run = peer(size, min(needed.values(), default=5000))
            reached = size * np.sum(run["objective"], axis=1) <= enough
            if reached.any():
                needed[size] = int(reached.argmax())
        best_size = min(needed, key=needed.__getitem__)
        calls = {
            "tv, certified": partial(ours, tol=1e-4),
            "tv, matched": partial(ours, tol=loosest),
            "pyunlocbox": partial(peer, 1.0, needed[1.0]),
            "pyunlocbox, balanced": partial(peer, best_size, needed[best_size]),
        }
        yield {"graph": name, "missing": missing} | {k: seconds(v) for k, v in calls.items()}


def cost() -> Rows:
    """The time of `auto` over its time without this candidate, on signals that have no regions."""
    for name, kind, missing in product(("mesh", "mnist"), ("smooth", "sparse"), MISSING):
        basis = gl.fourier_basis(graph_of(name)[0])
        rng = np.random.default_rng(SEEDS[0])
        n = len(basis.eigenvalues)
        if kind == "smooth":
            strengths = 1 / (basis.eigenvalues[5] + basis.eigenvalues)
        else:
            strengths = rng.random(n) < 0.05
        truth = basis.vectors @ (strengths * rng.normal(size=n))
        readings = truth / truth.std() + NOISE * rng.normal(size=n)
        readings[rng.random(n) < missing] = np.nan
        call = partial(gl.recover, basis.graph, readings)
        with patch("graphlasso_nb.selection.auto.may_have_boundaries", return_value=False):
            without = seconds(call, 3)
        yield {
            "graph": name,
            "signal": kind,
            "missing": missing,
            "cost": seconds(call, 3) / without,
        }


def scale() -> Rows:
    """Nearest-neighbour graphs in the plane, 40% missing, with lam chosen from the readings."""
    for n in (10_000, 30_000, 100_000):
        graph = gl.knn_graph(np.random.default_rng(0).random((n, 2)), k=8)
        truth, f = draw(graph, None, SEEDS[0], 0.4)
        tracemalloc.start()
        start = process_time()
        signal = gl.recover(graph, f, method="tv").signal
        elapsed, peak = process_time() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        edges = graph.weights.nnz // 2
        row = {"n": n, "edges": edges, "seconds": elapsed, "bytes per edge": peak / edges}
        yield row | {"error": error(signal, truth)}


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, auto, penalties, speed, cost, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    warnings.filterwarnings("ignore", category=FutureWarning)  # PyGSP's calls to SciPy
    for name in parser.parse_args().only:
        update("boundaries", name, list(parts[name]()), "pygsp", "pyunlocbox")
