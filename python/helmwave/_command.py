"""Finds the command that is the engine."""

import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlparse

from ._errors import EngineError

_SCRIPT = Path("dist", "app", "cli", "main.js")
_SCRIPT_ENDINGS = {".js", ".mjs", ".ts"}
_NODE = Path("node_modules", "node", "bin", "node.exe" if os.name == "nt" else "node")


def _with_node(script: Path) -> list[str]:
    """A checkout brings its own Node, which has a higher ceiling on memory than the oldest that will do."""
    own = (str(folder / _NODE) for folder in list(script.parents)[:4] if (folder / _NODE).is_file())
    node = os.environ.get("HELMWAVE_NODE") or next(own, None) or shutil.which("node")
    if node is None:
        raise EngineError(f"{script} needs Node 20.20 or later. Install it, and put `node` on PATH.")
    return [node, str(script)]


def _named(name: str) -> list[str]:
    path = Path(name).expanduser()
    if path.is_file() and path.resolve().suffix in _SCRIPT_ENDINGS:
        return _with_node(path.resolve())
    if program := shutil.which(path):
        return [os.path.abspath(program)]
    raise EngineError(
        f"HELMWAVE_COMMAND names {name}, which is no script or program. "
        f"Set it to the path of {_SCRIPT} in a Helmwave checkout, after `npm install` there."
    )


def _origins() -> Iterator[Path]:
    """The folders that hold this package, then those that pip took it from, then those around the working one."""
    package = Path(__file__).resolve().parent
    yield package.parent.parent
    for record in package.parent.glob("helmwave-*.dist-info/direct_url.json"):
        url = urlparse(json.loads(record.read_text(encoding="utf-8"))["url"])
        if url.scheme == "file":
            from urllib.request import url2pathname  # slow to load, and seldom needed

            yield from Path(url2pathname(url.path)).parents
    yield Path.cwd()
    yield from Path.cwd().parents


def _is_helmwave(folder: Path) -> bool:
    try:
        name = json.loads((folder / "package.json").read_text(encoding="utf-8"))["name"]
        return name == "helmwave" and (folder / _SCRIPT).is_file()
    except (OSError, ValueError, LookupError, TypeError):
        return False


def find_command() -> list[str]:
    if name := os.environ.get("HELMWAVE_COMMAND"):
        return _named(name)
    for origin in _origins():
        for folder in (origin, origin / "node_modules" / "helmwave"):
            if _is_helmwave(folder):
                return _with_node(folder / _SCRIPT)
    if program := shutil.which("helmwave"):
        return _named(program)
    raise EngineError(
        "No Helmwave engine was found: run `npm install` in a Helmwave checkout, "
        f"and set HELMWAVE_COMMAND to the path of its {_SCRIPT}."
    )
