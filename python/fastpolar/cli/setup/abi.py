# SPDX-License-Identifier: GPL-3.0-or-later
"""pybind11's ABI tags. Two extensions share their types only if their tags are equal.

Run as a script, as CMake does, it prints GNU Radio's tag.
"""

import re
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path


def abi_tag(extensions: Iterable[Path]) -> str | None:
    """Return the tag of the first of these files that has one. None of them is loaded."""
    for path in extensions:
        if found := re.search(rb"__pybind11_internals_(v\d\w*)__\0", path.read_bytes()):
            return found[1].decode()
    return None


def gnuradio_tag() -> str | None:
    try:
        spec = find_spec("gnuradio.gr")
    except ImportError:
        return None
    return abi_tag(Path(spec.origin).parent.glob("gr_python*.so")) if spec and spec.origin else None


if __name__ == "__main__":
    print(gnuradio_tag() or "")
