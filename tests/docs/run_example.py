# SPDX-License-Identifier: GPL-3.0-or-later
"""`run_example.py PROGRAM SCRIPT` runs what grcc generated until all its blocks have had input.

SCRIPT, which is <example>.py under tests/docs/examples, need not exist. It may define:
    arguments()     the program's command line; it may also write files and set the environment
    prepare(graph)  changes, such as probes, just before the flowgraph starts
    check(graph)    more assertions, while the flowgraph runs
"""

import inspect
import os
import runpy
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))

from flowgraph_tools import wait_for


def reads_a_stream(block):
    return hasattr(block, "nitems_read") and block.input_signature().min_streams() > 0


def main(program, script):
    sys.path.insert(0, str(Path(script).parent))
    hooks = runpy.run_path(script) if Path(script).exists() else {}
    sys.argv = [program, *hooks.get("arguments", list)()]
    generated_main = runpy.run_path(program)["main"]

    class Watched(inspect.signature(generated_main).parameters["top_block_cls"].default):
        def start(self, *arguments):
            if "prepare" in hooks:
                hooks["prepare"](self)
            super().start(*arguments)
            if hasattr(self, "flowgraph_started"):  # Newer GRC's probes wait for it.
                self.flowgraph_started.set()
            try:
                for name, block in vars(self).items():
                    if reads_a_stream(block):
                        wait_for(lambda block=block: block.nitems_read(0), f"input at {name}")
                if "check" in hooks:
                    hooks["check"](self)
            finally:
                self.stop()
                self.wait()
            print("example ran", flush=True)
            os._exit(0)  # Finalising would race with the threads of GRC's function probes.

    generated_main(Watched)


if __name__ == "__main__":
    main(*sys.argv[1:])
