# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks placed on GRC's own canvas."""

import inspect

import pytest
from gnuradio import fastpolar as fp
from gnuradio import gr
from gnuradio.grc.core import Constants
from gnuradio.grc.core.Config import Config
from gnuradio.grc.core.platform import Platform


def load_platform(cache):
    with pytest.MonkeyPatch.context() as patch:
        # Older versions of GRC read the constant, and newer ones the environment.
        patch.setattr(Constants, "CACHE_FILE", str(cache / "cache.json"), raising=False)
        patch.setenv("XDG_CACHE_HOME", str(cache))
        version = gr.major_version(), gr.api_version(), gr.minor_version()
        needs_prefix = "install_prefix" in inspect.signature(Config).parameters  # From 3.10.12
        extra = {"install_prefix": gr.prefix()} if needs_prefix else {}
        platform = Platform(version=gr.version(), version_parts=version, prefs=gr.prefs(), **extra)
        platform.build_library()
    return platform


def place(platform, key=None, code=None, /, **parameters):
    """Return a Polar Code block called `code`, or the block `key` placed beside it."""
    graph = platform.make_flow_graph()
    graph.options_block.params["id"].set_value("test")
    wanted = [("variable_fastpolar_code", {"id": "code", **(code or {})})]
    for block_key, values in wanted + [(key, {"id": "coder", **parameters})] * bool(key):
        block = graph.new_block(block_key)
        for name, value in values.items():
            block.params[name].set_value(str(value))
    graph.rewrite()
    graph.validate()
    return block


def errors(block):
    messages = (message for _, message in block.iter_error_messages())
    return [message for message in messages if "not connected" not in message]


def make(block, module=fp):
    namespace = {**block.parent.namespace, "fastpolar": module}
    return eval(block.templates.render("make"), namespace)
