# SPDX-License-Identifier: GPL-3.0-or-later
"""The command line.

Each module in `commands` is a command, imported only when it runs. It defines
`main(arguments: list[str]) -> int`, and its docstring's first line is its summary.
"""

import argparse
import ast
import importlib
import os
import signal
import sys
import warnings
from pathlib import Path

# This file is also loaded outside the package, by _start.py, so it goes by its own name.
PROGRAM = "fastpolar" if __name__ == "fastpolar.cli" else "gr-fastpolar"
BAD_INPUT = 2
_COMMANDS = Path(__file__).with_name("commands")
# What the `fastpolar` command lacks: these run flowgraphs, or look after gr-fastpolar itself.
_NEED_GNURADIO = {"bench", "companion", "demo", "loopback", "rx", "tx"}
_NEED_GNURADIO |= {"deb", "doctor", "install", "lint", "python", "test", "uninstall"}


def command_parser(module: str, description: str | None) -> argparse.ArgumentParser:
    """Return the parser for a command, given its `__name__` and `__doc__`."""
    return argparse.ArgumentParser(
        prog=f"{PROGRAM} {module.rpartition('.')[2]}",
        description=description and description.replace("gr-fastpolar ", f"{PROGRAM} "),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        # A flag added later must not break a script that abbreviated another.
        allow_abbrev=False,
    )


def flag_name(name: str) -> str:
    """Return the flag whose value argparse stores under `name`."""
    return "--" + name.replace("_", "-")


def say(command: str, message: str) -> None:
    print(f"{PROGRAM} {command}: {message}", file=sys.stderr)


def main(arguments: list[str] | None = None) -> int:
    """Run a command. Its ValueError or OSError becomes one line and exit status 2."""
    name, *rest = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    commands = {path.stem: path for path in sorted(_COMMANDS.glob("[!_.]*.py"))}
    if PROGRAM == "fastpolar":
        if name in _NEED_GNURADIO:
            return _refuse_without_gnuradio(name, "this command")
        commands = {name: path for name, path in commands.items() if name not in _NEED_GNURADIO}
    if name in ("-h", "--help", "help"):
        print(_usage(commands))
        return 0
    if name not in commands:
        print(f"{PROGRAM}: no command {name!r}; use one of {', '.join(commands)}", file=sys.stderr)
        return BAD_INPUT
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(name, f"warning: {message}")
            status = importlib.import_module(f"{__name__}.commands.{name}").main(rest)
        if sys.stdout and not sys.stdout.closed:
            sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        _discard_output()
        return 128 + signal.SIGPIPE
    except (ValueError, OSError) as error:
        say(name, _output_error() or str(error))
        return BAD_INPUT
    except ImportError as error:
        if PROGRAM != "fastpolar" or (error.name or "").split(".")[0] not in ("gnuradio", "pmt"):
            raise
        return _refuse_without_gnuradio(name, "this use of the command")
    except MemoryError:
        say(name, "out of memory; use a smaller input, code, list or number of threads")
        return BAD_INPUT


def _output_error() -> str | None:
    """Return why standard output cannot be written, if it cannot."""
    try:
        if sys.stdout and not sys.stdout.closed:
            sys.stdout.flush()
    except OSError as error:
        _discard_output()
        return f"cannot write to standard output: {error.strerror}"
    return None


def _discard_output() -> None:
    """Otherwise Python complains again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _refuse_without_gnuradio(command: str, what: str) -> int:
    from ..distribution import needs_gnuradio

    say(command, str(needs_gnuradio(what)))
    return BAD_INPUT


def _usage(commands: dict[str, Path]) -> str:
    lines = [f"usage: {PROGRAM} COMMAND [ARGUMENT...]", ""]
    for name, path in commands.items():
        description = ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) or ""
        lines.append(f"  {name:<11} " + description.partition("\n")[0])
    return "\n".join(lines)
