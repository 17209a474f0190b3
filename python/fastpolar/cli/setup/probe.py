# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints facts about this interpreter for `doctor`, which runs it as a script.

Each fact is a line of JSON, so those before an import that crashes the process are kept.
"""

import inspect
import json
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any


def numpy() -> list[str]:
    module = import_module("numpy")
    return [module.__version__, module.__path__[0]]


def package_path() -> list[str]:
    return list(import_module("gnuradio").__path__)


def missing() -> list[str]:
    return [name for name in ("scipy", "matplotlib", "tqdm") if not find_spec(name)]


def gnuradio() -> str:
    return import_module("gnuradio.gr").version()


def block_paths() -> list[str]:
    gr, grc = import_module("gnuradio.gr"), import_module("gnuradio.grc.core.Config")
    settings = {"version": gr.version(), "prefs": gr.prefs()}
    # Later versions, and conda-forge's, look for the blocks under this prefix.
    if "install_prefix" in inspect.signature(grc.Config).parameters:
        settings["install_prefix"] = gr.prefix()
    return grc.Config(**settings).block_paths


def module() -> str | None:
    return import_module("gnuradio.fastpolar").__file__


def targets() -> list[str]:
    return import_module("gnuradio.fastpolar").simd_targets()


def decodes() -> bool:
    """Whether a flowgraph corrects a wrong bit."""
    fp, gr, blocks = (import_module(f"gnuradio.{name}") for name in ("fastpolar", "gr", "blocks"))
    code, bits = fp.Code(128, 48), [1, 0, 0] * 16
    soft = 2.0 * code.encode(bits) - 1
    soft[5] *= -1
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(blocks.vector_source_f(soft), fp.stream_decoder(code), sink)
    graph.run()
    return list(sink.data()) == bits


if __name__ == "__main__":
    sys.path[:] = [entry for entry in sys.path if not __file__.startswith(f"{entry}/probe")]
    probes = package_path, missing, numpy, gnuradio, block_paths, module, targets
    for probe in (*probes, decodes):
        fact: dict[str, Any] = {"probe": probe.__name__}
        try:
            fact["value"] = probe()
        except Exception as error:
            fact["error"] = str(error).strip().partition("\n")[0] or type(error).__name__
        print("\n" + json.dumps(fact), flush=True)
