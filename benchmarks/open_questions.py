"""Rerun the studies in nbs/experiments/ into nbs/results/questions/: `make questions`.

`--only smoothing times` reruns the two parts that hold timings; give them a quiet machine.
`--only comparison times --methods auto` renews one method's rows and keeps the rest.
"""

import argparse
import json
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise, product
from time import perf_counter, process_time
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import records
from numpy.linalg import norm
from threadpoolctl import threadpool_limits
from tqdm import tqdm

import graphlasso_nb as gl
from graphlasso_nb.experiments.protocol import Draw, draw, paper_error, tune, usual_error
from graphlasso_nb.solvers.forward_backward import Energy, iterate
from graphlasso_nb.solvers.l1_l2 import solve_l1_l2
from graphlasso_nb.solvers.noise_free import noise_free_answers
from graphlasso_nb.solvers.problem import make_problem
from graphlasso_nb.solvers.ratio import is_runaway, solve_ratio
from graphlasso_nb.support.arrays import Array

GRAPHS = ("lfr", "mnist", "20news")
MISSING = 0.4
# With every node observed the graph drops out, so one graph serves for denoising.
CASES = {name: (name, MISSING) for name in GRAPHS} | {"denoising": ("lfr", 0.0)}
# Where each search for lam begins. A method that is absent is not tuned on the truth.
START = {"lasso": 8, "ratio": 1, "reweighted": 5, "lp": 12, "l1-l2": 8, "soot": 0.15, "mcp": 5}
METHODS = (*START, "bayes", "auto", "gp", "tikhonov")
# skglm's default path has 100 points, most of them far into the noise, where solves are slow.
MCP_SEARCH = {"n_alphas": 15, "eps": 0.1, "random_state": 0}

Rows = Iterator[dict[str, Any]]


@cache
def basis_of(graph: str) -> gl.Basis:
    return gl.fourier_basis(gl.datasets.load(graph).graph)


def observed(basis: gl.Basis, signal: Array) -> tuple[Array, Array]:
    """The paper's `A = RU` and `f`."""
    seen = ~np.isnan(signal)
    return basis.vectors[seen], signal[seen]


def ratio_of(x: Array) -> float:
    return float(norm(x, 1) / norm(x))


def scan(method: str) -> Array:
    return START[method] * np.array([0.5, 1, 2])


def milliseconds(call: Callable[[], Any], repeats: int = 3) -> float:
    """The best of a few runs."""
    times = []
    for _ in range(repeats):
        start = perf_counter()
        call()
        times.append(perf_counter() - start)
    return 1000 * min(times)


def mcp(basis: gl.Basis, signal: Array, lam: float | None) -> Array:
    """skglm's MCP at its default gamma, on columns of mean square 1, with threshold `1 / lam`.

    Without `lam`, skglm's own cross-validation chooses it.
    """
    from skglm import GeneralizedLinearEstimatorCV, MCPRegression
    from skglm.datafits import Quadratic
    from skglm.penalties import MCPenalty
    from skglm.solvers import AndersonCD

    A, f = observed(basis, signal)
    scale = np.sqrt(A.shape[1])
    if lam is None:
        parts = Quadratic(), MCPenalty(alpha=1.0, gamma=3.0), AndersonCD(fit_intercept=False)
        model = GeneralizedLinearEstimatorCV(*parts, **MCP_SEARCH)
    else:
        model = MCPRegression(alpha=scale / (lam * len(f)), fit_intercept=False, tol=1e-8)
    return model.fit(np.asfortranarray(A * scale), f).coef_ * scale


def solve(
    basis: gl.Basis, signal: Array, method: str, lam: float | None = None, **options: float
) -> tuple[Array, bool]:
    """The coefficients, and whether they came without a warning."""
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        if method == "mcp":
            x = mcp(basis, signal, lam)
        else:
            found = gl.recover(basis, signal, method=method, lam=lam, center=False, **options)
            x = basis.transform(found.signal) if found.coef is None else found.coef
    return x, not any(issubclass(warning.category, UserWarning) for warning in caught)


def solver(
    basis: gl.Basis, signal: Array, method: str, **options: float
) -> Callable[[float], Array]:
    """`lam -> coefficients`. A runaway counts as zero, so that the guard's stand-in cannot win."""

    @cache
    def at(lam: float) -> Array:
        x, clean = solve(basis, signal, method, lam, **options)
        return x * clean

    return at


def phases() -> Rows:
    """Exact recoveries of `s` modes from `m` of 80 nodes, without noise."""
    n, draws = 80, 16
    graphs = {
        "regular": nx.to_numpy_array(nx.random_regular_graph(6, n, seed=0), nodelist=range(n)),
        "geometric": gl.knn_graph(np.random.default_rng(0).random((n, 2)), k=6),
    }
    for name, graph in graphs.items():
        U = gl.fourier_basis(graph).vectors
        for m, s in product(range(8, n, 8), range(4, 41, 4)):
            if s >= m:
                continue  # any m columns fit the readings as sparsely as the truth does
            rng, outcomes = np.random.default_rng([m, s]), []
            for _ in range(draws):
                A = U[rng.permutation(n)[:m]]
                truth = rng.permutation(np.pad(rng.uniform(-1, 1, s), (0, n - s)))
                answers = noise_free_answers(A, A @ truth)
                exact = {method: usual_error(x, truth) < 1e-3 for method, x in answers.items()}
                stuck = not exact["ratio"] and ratio_of(answers["ratio"]) > ratio_of(truth)
                outcomes.append(exact | {"stuck": stuck})
            counts = pd.DataFrame(outcomes).sum().to_dict()
            yield {"graph": name, "n": n, "m": m, "s": s, "draws": draws} | counts


def link() -> Rows:
    """How far l1 - alpha l2, from its own start, lands from the ratio's solution."""
    for graph, seed in product(GRAPHS, range(10)):
        basis, lam = basis_of(graph), 1.3
        A, f = observed(basis, draw(basis, seed, MISSING).signal)
        problem = make_problem(A, f)
        ran_away = partial(is_runaway, problem.sensing)
        x = solve_ratio(problem, lam, give_up=ran_away).coef
        row = {"graph": graph, "seed": seed, "alpha": ratio_of(x), "ran away": ran_away(x)}
        if row["ran away"]:
            yield row
            continue
        for name, alpha, weight in [
            ("linked", ratio_of(x), norm(x) * lam),
            ("same lam", ratio_of(x), lam),
            ("alpha 1", 1, norm(x) * lam),
        ]:
            found = solve_l1_l2(make_problem(A, f), weight, give_up=ran_away, alpha=alpha).coef
            row[name] = np.nan if ran_away(found) else usual_error(found, x)
        yield row


def draw_with(basis: gl.Basis, seed: int, share: float) -> Draw:
    """The paper's inpainting problem, with another share of non-zero coefficients."""
    old, signal = draw(basis, seed, MISSING)
    rng, s = np.random.default_rng([seed, 1]), round(share * len(old))
    truth = rng.permutation(np.pad(rng.uniform(-1, 1, s), (0, len(old) - s)))
    return Draw(truth, signal + basis.inverse(truth - old))


def transfer() -> Rows:
    """Tuned errors of l1 - alpha l2 on new problems, with an alpha learnt once, and with others."""

    def best(basis: gl.Basis, problem: Draw, method: str, **options: float) -> Any:
        at = solver(basis, problem.signal, method, **options)
        # The ratio's lam goes with one over the signal's length, so it needs a wider search.
        lams = np.geomspace(0.5, 4, 7) if method == "ratio" else (4, 7)
        return tune(at, problem.truth, usual_error, lams)

    source = basis_of("lfr")
    borrowed = ratio_of(best(source, draw(source, 0, MISSING), "ratio").coef)
    targets = [(graph, 0.05) for graph in GRAPHS] + [("lfr", 0.01), ("lfr", 0.15)]
    for (graph, share), seed in product(targets, range(1, 6)):
        basis = basis_of(graph)
        problem = draw_with(basis, seed, share)
        ratio = best(basis, problem, "ratio")
        row = {"graph": graph, "share": share, "seed": seed, "ratio": ratio.error}
        row |= {"lasso": best(basis, problem, "lasso").error, "own alpha": ratio_of(ratio.coef)}
        for alpha in (1, 2, 3, borrowed, 9):
            error = best(basis, problem, "l1-l2", alpha=alpha).error
            yield row | {"alpha": alpha, "borrowed": alpha == borrowed, "error": error}


def smoothing() -> Rows:
    """The exact ratio and SOOT on MNIST, each with its best lam."""
    basis = basis_of("mnist")
    settings = [("ratio", {})] + [("soot", {"alpha": a}) for a in (1, 0.3, 0.1, 0.03, 0.01)]
    settings.append(("soot", {"alpha": 0.1, "beta": 0.01, "eta": 0.01}))
    for seed, (method, options) in product(range(5), settings):
        truth, signal = draw(basis, seed, MISSING)
        # Small constants leave a narrow valley, which takes a finer scan.
        lams = np.geomspace(0.15, 0.6, 13) if "beta" in options else scan(method)
        best = tune(solver(basis, signal, method, **options), truth, usual_error, lams)
        calls = {method: partial(solve, basis, signal, method, best.lam, **options)}
        answers = {method: best.coef}
        if method == "ratio":
            problem = observed(basis, signal)
            calls["paper"] = partial(gl.ratio_lasso, *problem, best.lam, solver="primal-dual")
            answers["paper"] = calls["paper"]().coef
        for name, x in answers.items():
            row = {"method": name, "seed": seed, "error": usual_error(x, truth)}
            yield row | options | {"used": np.count_nonzero(x), "ms": milliseconds(calls[name], 2)}


def time_step() -> Rows:
    """The paper's algorithm from the paper's start, with `tau = c B^2` and with `tau = B`."""
    rules = [(c, 2) for c in (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1000)] + [(1, 1)]
    for graph, seed in product(GRAPHS, range(4)):
        basis = basis_of(graph)
        truth, signal = draw(basis, seed, MISSING)
        A, f = observed(basis, signal)
        energy, sensing = Energy(A, f, 1.3, np.ones(len(truth))), make_problem(A, f).sensing
        for c, power in rules:
            path = iterate(energy, A.T @ f, lambda B, c=c, power=power: c * B**power)
            steps = halved = 0
            for old, new in pairwise(path):
                steps += 1
                halved += bool(new.tau < 0.75 * c * norm(old.x) ** power)
                converged = energy.residual(new.x) < 1e-4
                ran_away = is_runaway(sensing, new.x)
                if converged or ran_away or new.n_inner > 5000:
                    break
            row = {"graph": graph, "seed": seed, "c": c, "power": power, "converged": converged}
            row |= {"steps": steps, "inner": new.n_inner, "halved": halved, "B": norm(new.x)}
            row |= {"energy": energy(new.x), "error": usual_error(new.x, truth)}
            yield row | {"ran away": ran_away}


def comparison(methods: tuple[str, ...]) -> Rows:
    """Both errors, with lam tuned on the truth for each, and with every choice left to the data."""
    for (case, (graph, missing)), seed, method in product(CASES.items(), range(10), methods):
        basis = basis_of(graph)
        truth, signal = draw(basis, seed, missing)
        row = {"case": case, "seed": seed, "method": method}
        if method in START:
            at = solver(basis, signal, method)
            paper, usual = (tune(at, truth, e, scan(method)) for e in (paper_error, usual_error))
            row |= {"paper": paper.error, "usual": usual.error, "lam": usual.lam}
        x, clean = solve(basis, signal, method)
        row |= {"own paper": paper_error(x, truth), "own usual": usual_error(x, truth)}
        yield row | {"warned": not clean}


def times(methods: tuple[str, ...]) -> Rows:
    """One solve at the lam that `comparison` tuned, and one whole call with nothing given."""
    lams = load("comparison").set_index(["case", "seed", "method"])["lam"]
    for (case, (graph, missing)), seed, method in product(CASES.items(), range(3), methods):
        basis = basis_of(graph)
        call = partial(solve, basis, draw(basis, seed, missing).signal, method)
        row = {"case": case, "seed": seed, "method": method}
        if method in START:
            row["ms"] = milliseconds(partial(call, lams[case, seed, method]))
        yield row | {"own ms": milliseconds(call, 1)}


def load(part: str) -> pd.DataFrame:
    return pd.DataFrame(records.load(f"questions/{part}")["rows"])


def save(part: str, rows: pd.DataFrame) -> None:
    plain = json.loads(rows.to_json(orient="records", double_precision=9))  # NaN becomes null
    records.save(f"questions/{part}", {"rows": plain, "threads": 1})


PARTS = {p.__name__: p for p in (phases, link, transfer, smoothing, time_step, comparison, times)}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="parts to rerun")
    parser.add_argument("--methods", nargs="+", choices=METHODS, help="for comparison and times")
    arguments = parser.parse_args()
    for name in (name for name in PARTS if name in arguments.only):
        start, by_method = process_time(), name in ("comparison", "times")
        run = PARTS[name](arguments.methods or METHODS) if by_method else PARTS[name]()
        rows = pd.DataFrame(tqdm(run, name, leave=False, disable=None))
        if by_method and arguments.methods:
            rows = pd.concat([load(name), rows])
            rows = rows.drop_duplicates(["case", "seed", "method"], keep="last")
        save(name, rows)
        print(f"{name}: {len(rows)} rows in {process_time() - start:.0f} CPU seconds", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
