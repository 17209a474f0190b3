# SPDX-License-Identifier: GPL-3.0-or-later
"""Where released modules are now, so that old programs and pickles find them."""

import sys
from importlib import import_module
from types import ModuleType

from .distribution import WITH_GNURADIO

MOVED = {
    "code_file": "code.code_file",
    "construction": "code.construction",
    "crc": "code.crc",
    "fec_api": "blocks.fec_api",
    "files.frozen": "code.frozen",
    "frame_blocks": "blocks.frame",
    "layout": "code.layout",
    "link_blocks": "blocks.link",
    "list_decoder": "decoding.list_decoder",
    "mcs": "plan.mcs",
    "pdu_blocks": "blocks.pdu",
    "planner": "plan.planner",
    "rate_matching": "code.rate_matching",
    "schedule": "plan.schedule",
    "workloads": "studies.workloads",
}


def keep_old_paths(package: str) -> None:
    moved = {
        old: import_module(f"{package}.{new}")
        for old, new in MOVED.items()
        if WITH_GNURADIO or not new.startswith("blocks.")
    }
    for old, module in {"files": ModuleType(f"{package}.files"), **moved}.items():
        sys.modules[f"{package}.{old}"] = module
        parent, _, name = f"{package}.{old}".rpartition(".")
        setattr(sys.modules[parent], name, module)
