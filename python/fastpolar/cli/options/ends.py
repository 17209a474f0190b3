# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags of `loopback` that name its two ends: one radio, two, or a simulated channel."""

import argparse
from typing import Any

from ...radio.runs.loopback import Radios, SimulatedChannel
from ...radio.runs.resampling import Rates
from ...support.arguments import integer
from .radio import tuned_radio, usual_rate
from .source import (
    BANDWIDTH_HELP,
    HERTZ_RANGE,
    PPM_RANGE,
    RECEIVER_GAIN_HELP,
    check_ranges,
    gain_from,
    refuse,
)

_FOR_RADIOS = ("rx_gain", "tx_antenna", "rx_antenna", "bandwidth", "ppm", "tx_ppm")


def add_end_options(parser: argparse.ArgumentParser) -> Any:
    """Return their group."""
    group = parser.add_argument_group("radios", "Without any, the channel is simulated.")
    add = group.add_argument
    add("--device", metavar="STRING", help="one full-duplex SoapySDR device, such as driver=uhd")
    add("--tx-device", metavar="STRING", help="or the transmitter of two")
    add("--rx-device", metavar="STRING", help="and the receiver")
    add("--rx-gain", metavar="DB", help=RECEIVER_GAIN_HELP)
    add("--tx-antenna", metavar="NAME", help="default: the driver's")
    add("--rx-antenna", metavar="NAME", help="default: the driver's")
    add("--sample-rate", type=float, metavar="HZ", help="of both; default: one that each has")
    add("--bandwidth", type=float, metavar="HZ", help=BANDWIDTH_HELP)
    add("--ppm", type=float, help="how fast the receiver's crystal, or the only one, runs")
    add("--tx-ppm", type=float, metavar="PPM", help="the same for --tx-device")
    add("--seed", type=int, help="of the simulated noise; default: 0")
    return group


def check_end_options(options: argparse.Namespace) -> None:
    """Afterwards --tx-device and --rx-device hold both ends, or are both None."""
    check_ranges(options, sample_rate=HERTZ_RANGE, bandwidth=HERTZ_RANGE)
    options.rx_gain = gain_from("--rx-gain", options.rx_gain)
    check_ranges(options, ppm=PPM_RANGE, tx_ppm=PPM_RANGE)
    if options.device is not None:
        refuse(options, ("tx_device", "rx_device", "tx_ppm"), "cannot be combined with --device")
        options.tx_device = options.rx_device = options.device
        options.tx_ppm = options.ppm
    if (options.tx_device is None) != (options.rx_device is None):
        raise ValueError("give both --tx-device and --rx-device, or --device for one radio")
    if options.tx_device is None:
        refuse(options, _FOR_RADIOS, "needs a device")
    else:
        refuse(options, ("seed",), "is for the simulated channel")


def open_ends(
    options: argparse.Namespace, gains: list[float] | None
) -> tuple[Radios | SimulatedChannel, tuple[Rates, Rates], list[float]]:
    """Return the air, each end's rates, and the gains, of which None means the lowest."""
    if options.tx_device is None:
        symbol_rate, offset = options.symbol_rate, options.offset or 0
        rate = options.sample_rate or usual_rate(symbol_rate, offset, 4 * symbol_rate)
        rates = Rates(rate, symbol_rate, offset)
        channel = SimulatedChannel(rates, integer("--seed", options.seed or 0, 0))
        return channel, (rates, rates), gains or [0]

    def end(**own: Any) -> argparse.Namespace:
        return argparse.Namespace(**(vars(options) | own))

    rx_end = end(device=options.rx_device, gain=options.rx_gain, antenna=options.rx_antenna)
    tx_end = end(
        device=options.tx_device, gain=None, antenna=options.tx_antenna, ppm=options.tx_ppm
    )
    receiver, rx_rates = tuned_radio(rx_end, transmit=False)
    if options.tx_device == options.rx_device:
        if receiver.is_hackrf:
            raise ValueError(
                "a HackRF cannot send and receive at once; name two radios, with --tx-device "
                "and --rx-device"
            )
        tx_end.sample_rate = receiver.asked_rate  # Both directions may share one clock.
    transmitter, tx_rates = tuned_radio(tx_end, transmit=True)
    receiver.check_settings()  # On one radio, the two directions may share a clock or a tuner.
    transmitter.try_gains(gains or [])
    return Radios(transmitter, receiver), (tx_rates, rx_rates), gains or [transmitter.lowest_gain]
