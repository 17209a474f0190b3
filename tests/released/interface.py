# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints, as JSON, every name that programs and flowgraphs may rely on in the loaded release."""

import ast
import contextlib
import inspect
import io
import json
import re
import sys
from pathlib import Path

import yaml
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main

# These hand their arguments to another program, so they have no flags of their own.
WITHOUT_FLAGS = ("python", "companion")


def parameters(function):
    with contextlib.suppress(TypeError, ValueError):
        return " ".join(inspect.signature(function).parameters)
    return ""


def defaults(function):
    """Each parameter as a call may give it: `name`, `name=default`, or `*name` if only by name."""
    with contextlib.suppress(TypeError, ValueError):
        return [
            "*" * (each.kind == each.KEYWORD_ONLY)
            + each.name
            + (f"={each.default!r}" if each.default is not each.empty else "")
            for each in inspect.signature(function).parameters.values()
            if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        ]
    return []


def signatures():
    """Of every public function, class and method, and of what GRC's programs call."""
    found = {}
    for prefix, package in (("", fp), ("nr.", fp.nr)):
        for name in package.__all__:
            if callable(value := getattr(package, name)):
                found[prefix + name] = value
                for member in members(value).split():
                    method = getattr(value, member, None)
                    if inspect.isfunction(method) or inspect.ismethod(method):
                        found[f"{prefix}{name}.{member}"] = method
    for name, value in vars(fp.grc).items():
        if inspect.isfunction(value) and value.__module__ == fp.grc.__name__ and name[0] != "_":
            found[f"grc.{name}"] = value
    return {name: "; ".join(defaults(value)) for name, value in found.items()}


def imports(root):
    """What the scripts in tools/ import from inside the package, since users copy them."""
    found = {}
    for path in sorted(root.glob("tools/**/*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and "fastpolar." in (node.module or ""):
                found.setdefault(node.module, set()).update(each.name for each in node.names)
    return {module: " ".join(sorted(names)) for module, names in sorted(found.items())}


def members(value):
    """Without what GNU Radio's base classes bring, which differs between its versions."""
    ours = [cls for cls in getattr(value, "__mro__", ()) if "fastpolar" in cls.__module__]
    return " ".join(sorted({name for cls in ours for name in vars(cls) if name[0] != "_"}))


def flags(command):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([command, "--help"])
    return " ".join(
        sorted(
            set(re.findall(r"(?<=[\[ ])--?[a-zA-Z][\w-]*\w|-[a-zA-Z]\b(?= [A-Z])", text.getvalue()))
        )
    )


def descriptors(root):
    return [yaml.safe_load(path.read_text()) for path in sorted(root.glob("grc/*.yml"))]


def interface(root):
    public = {
        f"{value.__module__} {name}": value
        for package in (fp, fp.nr)
        for name in package.__all__
        if callable(value := getattr(package, name))
    }
    commands = sorted(path.stem for path in root.glob("python/fastpolar/cli/commands/[!_]*.py"))
    blocks = descriptors(root)
    return {
        "parameters": {key: parameters(value) for key, value in public.items()},
        "members": {key: members(value) for key, value in public.items()},
        "flags": {name: flags(name) for name in commands if name not in WITHOUT_FLAGS},
        "blocks": {b["id"]: " ".join(p["id"] for p in b.get("parameters", ())) for b in blocks},
        "signatures": signatures(),
        "imports": imports(root),
    }


if __name__ == "__main__":
    print(json.dumps(interface(Path(sys.argv[1])), indent=1))
