# SPDX-License-Identifier: GPL-3.0-or-later
"""The other flags with which `decode` could have read its input."""

import itertools
from collections.abc import Iterator
from contextlib import suppress

from ...code.polar import FORM, Code
from ...decoding.list_decoder import ListDecoder
from ...decoding.mismatch import Convention
from .. import flag_name
from .code import with_form


def other_conventions(decoder: ListDecoder, *, hard: bool) -> Iterator[Convention]:
    """Yield the smallest changes first. `hard` says that the input is bits."""
    code, sign = decoder.code, decoder.positive_means
    names = ["sign", *FORM] if isinstance(code, Code) else ["sign"]
    flip = "every bit inverted" if hard else f"--positive-means {1 - sign}"
    for count in range(1, len(names) + 1):
        for changed in itertools.combinations(names, count):
            form = {name: not getattr(code, name) for name in changed if name != "sign"}
            flags = [flip] * ("sign" in changed)
            flags += [flag_name(name if on else f"no_{name}") for name, on in form.items()]
            with suppress(ValueError):  # Not every code has every form.
                other = with_form(code, **form)
                yield Convention(" ".join(flags), other, sign ^ ("sign" in changed))
