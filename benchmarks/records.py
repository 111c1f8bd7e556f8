"""Where the benchmarks keep their results, and on what machine they were taken."""

import json
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

from graphlasso_nb.support.atomic_writes import atomic_path

RESULTS = Path(__file__).resolve().parents[1] / "nbs" / "results"


def machine(*packages: str) -> str:
    """The processor, and the versions of Python, NumPy, SciPy and `packages`."""
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    versions = [f"{package} {version(package)}" for package in ("numpy", "scipy", *packages)]
    processor = f"{os.cpu_count()} cores, {name[1] if name else platform.machine()}"
    return "; ".join([processor, f"Python {platform.python_version()}", *versions])


def load(name: str) -> dict[str, Any]:
    """The contents of nbs/results/<name>.json; empty if there is no such file."""
    path = RESULTS / f"{name}.json"
    return json.loads(path.read_text()) if path.exists() else {}


def save(name: str, parts: dict[str, Any], *packages: str) -> None:
    """Replace these parts of nbs/results/<name>.json, and say what machine ran them."""
    record = load(name) | {"machine": machine(*packages)} | parts
    one_row_a_line = json.dumps(record).replace("}, {", "},\n{")
    with atomic_path(RESULTS / f"{name}.json") as draft:
        draft.write_text(one_row_a_line + "\n")


def update(name: str, part: str, rows: list[dict[str, Any]], *packages: str) -> None:
    """Save one part's rows to four figures, and print them."""
    rows = [
        {k: float(f"{v:.4g}") if isinstance(v, float) else v for k, v in r.items()} for r in rows
    ]
    save(name, {part: rows}, *packages)
    print(part, *rows, sep="\n  ", flush=True)
