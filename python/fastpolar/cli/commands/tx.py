# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file or numbered test packets, to a SoapySDR radio or into a recording."""

import argparse
import os
import secrets
import sys
import zlib
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from itertools import chain

from gnuradio import gr

from ...packets.payloads import (
    MAX_PACKETS,
    MIN_FILE_BYTES,
    MIN_TEST_BYTES,
    FilePackets,
    NumberedPackets,
    largest_file,
)
from ...radio.recordings import files_of, write_recording
from ...radio.runs.air_formats import PACKET_NUMBERS, AirFormat
from ...radio.runs.endpoints import RecordingSink
from ...radio.runs.resampling import Rates
from ...radio.runs.running import deferred_signals, raise_first, run
from ...radio.runs.sending import MARGIN_SYMBOLS, SETTLING_SECONDS, Sender, bursts, in_rounds
from ...support.arguments import integer, real
from ...support.atomic_file import file_name, refuse_overwriting
from .. import say
from ..options import radio, source
from ..options.air_format import add_format_options, air_format_from
from ..options.code import code_files

_DEFAULT_PACKETS = 1000
# Both ends hold the file in memory. At the default rates this much takes over four hours.
_MAX_FILE_BYTES = 256 << 20


def main(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    source.check_source_options(options)
    radio.check_link_options(options, on_a_radio=options.device is not None)
    radio.fill_symbol_rate(options)
    gap_seconds = real("--gap", options.gap, 0, 3600)
    repeat = 1 if options.repeat is None else integer("--repeat", options.repeat, 1, 1_000_000)
    least_bytes = MIN_TEST_BYTES if options.file is None else MIN_FILE_BYTES
    air_format = air_format_from(options, least_bytes=least_bytes)
    count, packet = _packets(options, air_format.packet_bytes)
    # A receiver that is still listening must not take a new run for a repeat of the last one.
    # A recording, though, comes out the same in every run.
    first = 0 if options.device is None else secrets.randbelow(PACKET_NUMBERS)
    order = in_rounds(count, repeat, air_format.packets_per_round)
    packets = ((first + number, packet(number)) for number in order)
    total, margin = count * repeat, MARGIN_SYMBOLS / options.symbol_rate

    with ExitStack() as stack:
        watchdog = None
        if options.device is not None:
            device, rates = radio.tuned_radio(options, transmit=True)
            sink, watchdog = device.block, device.watchdog()
            if not options.quiet:
                say("tx", device.summary())
        else:
            sink, rates = _recording(options, air_format, total, stack)
        sender = Sender(air_format, rates, packets)
        sender.script = chain([margin], bursts(total, gap_seconds), [margin])
        if watchdog:
            sender.script = chain([SETTLING_SECONDS], sender.script, sender.drain())
        graph = gr.top_block()
        sender.connect(graph, sink)

        def should_stop() -> bool:
            failed = sender.error or getattr(sink, "error", None)
            return bool(signals or failed or (watchdog and watchdog()))

        status = None if options.quiet else lambda: f"sent {sender.sent} of {total}"
        with deferred_signals() as signals:
            run(graph, should_stop, status)
        # Leaving by an exception keeps half a recording from replacing a whole one.
        raise_first(sink, sender, watchdog)
        if signals:
            print(f"Stopped after {sender.sent} of {total} packets.", file=sys.stderr)
            raise SystemExit(128 + signals[0])
        if not sender.ended:
            raise OSError(f"the stream ended after {sender.sent} of {total} packets")

    if not options.quiet:
        signal = (
            f"{sender.last_burst_end:.3g} s of signal, at {rates.sample_rate:.10g} samples a second"
        )
        print(f"Sent {sender.sent} packets in {signal}.", file=sys.stderr)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = radio.radio_parser(__name__, __doc__)
    either, add = parser.add_mutually_exclusive_group().add_argument, parser.add_argument
    either("--file", help=f"a file to send, of up to {_MAX_FILE_BYTES >> 20} MiB")
    either(
        "--packets", type=int, metavar="COUNT", help=f"test packets; default: {_DEFAULT_PACKETS}"
    )
    add("--repeat", type=int, metavar="TIMES", help="send the file this often, to fill in losses")
    add("--gap", type=float, default=0, metavar="SECONDS", help="between packets; default: 0")
    add("-q", "--quiet", action="store_true", help="show no counts")
    radio.add_tuning_options(source.add_source_options(parser, transmit=True), receive=False)
    add_format_options(parser, send=True)
    return parser


def _recording(
    options: argparse.Namespace, air_format: AirFormat, total: int, stack: ExitStack
) -> tuple[RecordingSink, Rates]:
    source.refuse(options, ("ppm",), "needs --device")
    rate = options.sample_rate or radio.DEFAULT_SAMPLE_RATE
    rates = Rates(rate, options.symbol_rate, options.offset or 0)
    path = "/dev/stdout" if options.recording == "-" else options.recording
    refuse_overwriting([options.file, *code_files(options)], files_of(path, options.format))
    centre = options.frequency and options.frequency - rates.offset
    about = air_format.description(total, rates.symbol_rate)
    link = {"symbol_rate": rates.symbol_rate, "offset": rates.offset, **air_format.recorded()}
    writer = write_recording(path, options.format, rate, centre, about, link)
    return RecordingSink(stack.enter_context(writer)), rates


def _packets(options: argparse.Namespace, size: int) -> tuple[int, Callable[[int], bytes]]:
    """Return how many packets there are, and a function that makes each from its number."""
    if options.file is None:
        source.refuse(options, ("repeat",), "needs --file; for more test packets, raise --packets")
        wanted = _DEFAULT_PACKETS if options.packets is None else options.packets
        numbered = NumberedPackets(size, integer("--packets", wanted, 1, MAX_PACKETS))
        return numbered.count, numbered.packet
    contents = _contents(options.file, min(largest_file(size), _MAX_FILE_BYTES))
    file = FilePackets(size, len(contents), zlib.crc32(contents))
    return file.count, partial(file.packet, contents=contents)


def _contents(path: str, most: int) -> bytearray:
    contents = bytearray()
    try:
        with open("/dev/stdin" if path == "-" else file_name(path), "rb") as file:
            size = os.fstat(file.fileno()).st_size  # A pipe's is 0.
            while max(size, len(contents)) <= most and (block := file.read(1 << 20)):
                contents += block
    except OSError as error:
        raise OSError(f"cannot read {path}: {error.strerror}") from None
    if max(size, len(contents)) > most:
        raise ValueError(f"{path} is too long: the limit is {most} bytes ({most >> 20} MiB)")
    return contents
