"""The API reference, written from the public names, their docstrings and the command's help."""

import ast
import inspect
import re
import subprocess
import sys
import textwrap
from functools import cached_property
from itertools import starmap
from pathlib import Path
from typing import Any

import graphlasso_nb as gl

GROUPS = {  # by the folder that defines a name
    "api": "Recovery",
    "graphs": "Graphs and their Fourier basis",
    "files": "Files",
    "solvers": "Solvers",
    "plot": "Plots",
    "datasets": "Data sets",
}
COMMANDS = ["fill", "denoise", "info", "reproduce"]
INTRODUCTION = """# API reference

> Every public name, and the command's options.

Names are relative to `import graphlasso_nb as gl`. Other modules are internal and may change.
"""


def signature(function: Any) -> str:
    """Names, defaults and any result class of ours: expanded array types would drown them."""
    full = inspect.signature(function)
    plain = [p.replace(annotation=p.empty) for p in full.parameters.values() if p.name != "self"]
    ours = getattr(full.return_annotation, "__module__", "").startswith(gl.__name__)
    return str(inspect.Signature(plain)) + (
        f" -> {full.return_annotation.__name__}" if ours else ""
    )


def directive(kind: str, head: str, *paragraphs: str | None, fence: str = "````") -> str:
    body = "\n\n".join(filter(None, paragraphs))
    return f"{fence}{{py:{kind}}} {head}\n\n{body}\n{fence}"


def fields(cls: type) -> str:
    """A dataclass's fields, each with the comment that ends its line, or else its type."""
    source = textwrap.dedent(inspect.getsource(cls))
    items = []
    for node in ast.parse(source).body[0].body:
        if isinstance(node, ast.AnnAssign) and not node.target.id.startswith("_"):
            comment = source.splitlines()[node.end_lineno - 1].partition("# ")[2]
            items.append(f"- `{node.target.id}`: {comment or ast.unparse(node.annotation)}")
    return "\n".join(items)


def members(cls: type) -> list[str]:
    entries = []
    for name, member in vars(cls).items():
        if name.startswith(("_", "set_")):  # scikit-learn adds set_*_request to an estimator
            continue
        if isinstance(member, property | cached_property):
            entries.append(directive("attribute", name, inspect.getdoc(member)))
        elif inspect.isfunction(member):
            entries.append(directive("method", name + signature(member), inspect.getdoc(member)))
    return entries


def describe(name: str, obj: Any) -> str:
    text = inspect.getdoc(obj)
    if not inspect.isclass(obj):
        return directive("function", name + signature(obj), text)
    head = name if fields(obj) else name + signature(obj)  # results are returned, not built
    return directive("class", head, text, fields(obj), *members(obj), fence="`````")


def command_help(command: str) -> str:
    program = Path(sys.executable).with_name("graphlasso")
    text = subprocess.check_output([program, command, "--help"], text=True)
    return f"### graphlasso {command}\n\n```text\n{text}```"


def public_objects() -> dict[str, Any]:
    """Every public function and class, by the name that a user types."""
    objects = {}
    for name in gl.__all__:
        obj = getattr(gl, name)
        if inspect.ismodule(obj):
            objects |= {f"gl.{name}.{member}": getattr(obj, member) for member in obj.__all__}
        else:
            objects[f"gl.{name}"] = obj
    # Functions come before the classes that they return.
    return dict(sorted(objects.items(), key=lambda item: inspect.isclass(item[1])))


def api_page(notebooks: Path) -> str:
    chapters = {
        f"{gl.__name__}.{module}": path.relative_to(notebooks).as_posix()
        for path in notebooks.rglob("*.ipynb")
        for module in re.findall(r"#\s?\| default_exp ([\w.]+)", path.read_text(encoding="utf-8"))
    }
    by_folder: dict[str, dict[str, Any]] = {folder: {} for folder in GROUPS}
    for name, obj in public_objects().items():
        by_folder.setdefault(obj.__module__.split(".")[1], {})[name] = obj
    blocks = [INTRODUCTION]
    for folder, objects in by_folder.items():
        pages = sorted({chapters[obj.__module__] for obj in objects.values()})
        blocks.append(f"## {GROUPS.get(folder, folder.capitalize())}")
        blocks.append("In the book: " + " · ".join(f"[]({page})" for page in pages))
        blocks.extend(starmap(describe, objects.items()))
    return "\n\n".join([*blocks, "## The command", *map(command_help, COMMANDS)]) + "\n"
