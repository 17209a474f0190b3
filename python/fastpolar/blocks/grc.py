# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GRC descriptors call: plain errors on the canvas, and changes that cannot crash.

GRC prints a variable's whole expression above its error, so each descriptor's is one short call,
which takes the dialog's values as `vars()`. No function here may have a name that a user would give
a variable: GRC would make that variable's setter call itself.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from gnuradio import gr

from ..code import Code
from ..code.layout import BaseCode
from ..nr import Dci, Uci
from .fec_api import polar_decoder_sc_list, polar_decoder_sc_systematic

Dialog = Mapping[str, Any]

_DEFAULT_LENGTH = 1024
# GRC cuts the middle out of a longer value, beside the label "Code".
_CANVAS_CHARACTERS = 23
_LABELS = {
    "n": "Length",
    "payload_bits": "Payload Bits",
    "coded_bits": "Coded Bits",
    "crc": "CRC",
    "frozen": "Frozen Indices",
    "design_ebn0_db": "Design Eb/N0",
    "rnti": "RNTI",
    "list_size": "List Size",
    "max_list_size": "Maximum List Size",
    "block_size": "Block size",
    "num_info_bits": "#Info Bits",
    "frozen_bit_positions": "Frozen Bit Positions",
    "frozen_bit_values": "Frozen Bit Values",
}
_ARGUMENT = re.compile(rf"(?<![\w'\"/.])({'|'.join(_LABELS)})(=|\b(?![.'\"/]))")
_REFUSALS = (TypeError, ValueError, OSError)


def canvas_code(dialog: Dialog) -> BaseCode:
    """Return the value of a Polar Code block on the canvas."""
    return _showing_size(code_from(dialog))


def canvas_dci(dialog: Dialog) -> BaseCode:
    """Return the value of an NR DCI Code block on the canvas."""
    return _showing_size(dci_from(dialog))


def canvas_uci(dialog: Dialog) -> BaseCode:
    """Return the value of an NR UCI Code block on the canvas."""
    return _showing_size(uci_from(dialog))


def code_from(dialog: Dialog) -> BaseCode:
    """Return the code that a Polar Code block describes."""
    construction = str(dialog["construction"])
    if construction == "file":
        if not dialog["path"]:
            raise TypeError("File must name a code file, such as `gr-fastpolar construct` writes.")
        with _on_the_canvas(str):
            return Code.load(dialog["path"])

    names = ("coded_bits", "crc", "systematic", "bit_reversed", "interleave")
    options = {name: dialog[name] for name in names}
    options["scramble"] = dialog.get("scramble", False)  # Programs generated earlier lack it.
    if construction == "frozen":
        options["frozen"] = dialog["frozen"]
    else:
        options |= {"payload_bits": dialog["payload_bits"], "construction": construction}
    if construction in ("ga", "bhattacharyya"):
        options["design_ebn0_db"] = dialog["design_ebn0_db"]
    n, hint = dialog["n"], ""
    if n is None and (construction == "frozen" or dialog["coded_bits"] is None):
        n = _DEFAULT_LENGTH
        hint = f". For another length, set {'Length' if 'frozen' in options else 'Coded Bits'}."
    with _on_the_canvas(lambda text: _with_labels(text) + hint * (f"n={n}" in text)):
        return Code(n, **options)


def dci_from(dialog: Dialog) -> Dci:
    """Return the code that an NR DCI Code block describes."""
    rnti = dialog["rnti"]
    with _on_the_canvas(_with_labels):
        # GRC hands over a hexadecimal parameter as text.
        return Dci(dialog["payload_bits"], dialog["coded_bits"], rnti and int(rnti, 0))


def uci_from(dialog: Dialog) -> Uci:
    """Return the code that an NR UCI Code block describes."""
    with _on_the_canvas(_with_labels):
        return Uci(dialog["payload_bits"], dialog["coded_bits"])


def _showing_size(code: BaseCode) -> BaseCode:
    """Return a stand-in for `code` whose str() is its size, which GRC shows on other blocks.

    Only the canvas has it. The generated program makes the code itself.
    """
    members = {
        "__str__": lambda _: _size(code),
        "__repr__": lambda _: repr(code),
        "__eq__": lambda _, other: other.__eq__(code),
        "__hash__": lambda _: hash(code),
    }
    stand_in: BaseCode = object.__new__(type(type(code).__name__, (type(code),), members))
    vars(stand_in).update(vars(code))
    return stand_in


def size_label(name: str, dialog: Dialog) -> str:
    """Return a parameter's label with the size of the dialog's code, if it describes one."""
    try:
        return f"{name} of {_size(code_from(dialog))}"
    except (*_REFUSALS, KeyError):
        return name


def _size(code: BaseCode) -> str:
    lengths = f"({code.coded_bits}, {code.payload_bits})"
    with_bytes = f"{lengths}, {code.payload_bits // 8} bytes"
    return lengths if code.payload_bits % 8 or len(with_bytes) > _CANVAS_CHARACTERS else with_bytes


def gr_fec_decoder_from(dialog: Dialog) -> object:
    """Return the definition that a Polar Decoder Definition (gr-fec) block describes."""
    size = dialog["max_list_size"]
    code = dialog["block_size"], dialog["num_info_bits"], dialog["frozen_bit_positions"]
    with _on_the_canvas(_with_labels):
        if dialog["systematic"]:
            return polar_decoder_sc_systematic.make(*code, size)
        return polar_decoder_sc_list.make(size, *code, dialog["frozen_bit_values"])


def accepts(make: Callable[..., object], *arguments: object) -> bool:
    """Tell a descriptor's assertion whether a block can be made."""
    try:
        make(*arguments)
    except _REFUSALS:
        return False
    return True


def attempt(setter: Callable[..., object], *arguments: object) -> None:
    """Call a setter, and log a refusal. Qt ends the program if a slider's callback raises."""
    try:
        setter(*arguments)
    except _REFUSALS as error:
        gr.logger("fastpolar").warn(f"change ignored: {_with_labels(str(error))}")


def change_code(
    old: BaseCode, setter: Callable[[BaseCode], object], make: Callable[[], BaseCode]
) -> None:
    """Give a code variable its new value, if that is a code and has the same lengths."""

    def change() -> None:
        new = make()
        was, now = ((each.payload_bits, each.coded_bits) for each in (old, new))
        if now != was:
            raise ValueError(
                f"payload_bits and coded_bits must stay {was} while the flowgraph runs, not {now}"
            )
        setter(new)

    attempt(change)


@contextmanager
def _on_the_canvas(reword: Callable[[str], str]) -> Iterator[None]:
    try:
        yield
    except _REFUSALS as error:
        # For any other type, GRC also prints a traceback at every edit of the flowgraph.
        raise TypeError(reword(str(error))) from None


def _with_labels(message: str) -> str:
    """Call each argument what the dialogs call it."""
    message = message.replace("and no n", "and an automatic n")
    return _ARGUMENT.sub(lambda found: _LABELS[found[1]] + (" " if found[2] else ""), message)
