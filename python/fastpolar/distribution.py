# SPDX-License-Identifier: GPL-3.0-or-later
"""Which of the two distributions this is.

The same sources are installed as `gnuradio.fastpolar`, with everything, and as `fastpolar`,
without what needs GNU Radio.
"""

import ast
from pathlib import Path

WITH_GNURADIO = __package__ != "fastpolar"


def needs_gnuradio(what: str) -> ImportError:
    """Return the error for a name or a command that `fastpolar` does not have."""
    return ImportError(
        f"{what} needs GNU Radio: install GNU Radio 3.10 and gr-fastpolar (`./gr-fastpolar install`"
        " in its source), then use `gnuradio.fastpolar` or the `gr-fastpolar` command",
        name="gnuradio",
    )


def block_names() -> list[str]:
    """Return the blocks' public names, without importing them."""
    source = Path(__file__).with_name("blocks").joinpath("__init__.py").read_text(encoding="utf-8")
    assignments = (node for node in ast.parse(source).body if isinstance(node, ast.Assign))
    names = next(node.value for node in assignments if ast.unparse(node.targets[0]) == "__all__")
    return ast.literal_eval(names)
