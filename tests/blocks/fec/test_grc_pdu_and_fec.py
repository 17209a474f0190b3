# SPDX-License-Identifier: GPL-3.0-or-later
"""The descriptors of the PDU blocks and FEC definitions make what their parameters say."""

from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio import fec
from grc_tools import errors, make, place
from test_fec_api import FROZEN, VALUES, K, N, extended, with_noise

TUNED = {"list_size": 2, "positive_means": 0, "algorithm": "fpl", "adaptive": False}
TUNED |= {"allow_inverted": True}
SYNC = {"threshold": 0.5, "soft_type": "bits", "rate": 9600}
GR_FEC = {"block_size": N, "num_info_bits": K, "frozen_bit_positions": FROZEN}


@pytest.fixture
def placed(platform):
    return lambda key, **parameters: place(platform, key, None, **parameters)


def define(block):
    assert errors(block) == []
    program = {**block.parent.namespace, "fastpolar": fp, "self": SimpleNamespace()}
    exec(block.templates.render("var_make"), program)
    return program["self"].coder


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pdu_encoder", {"packed": False, "sync_word": [1, 0], "queue_mb": 2}),
        ("framer", {"packed": False, "queue_mb": 2}),
        ("pdu_decoder", {**TUNED, "packed": False, "threads": 2, "queue_mb": 0.5}),
        ("frame_sync", SYNC | {"allow_inverted": False, "qpsk": False}),
        ("frame_sync", SYNC | {"allow_inverted": True, "qpsk": True}),
    ],
)
def test_blocks_get_their_parameters_and_have_their_ports(placed, name, options):
    default = placed(f"fastpolar_{name}")
    assert errors(default) == []
    ports = make(default).message_ports_out()
    assert all(port.key in str(ports) for port in default.sources if port.domain == "message")
    recorder = SimpleNamespace(**{name: lambda *_, **keywords: keywords})
    passed = make(placed(f"fastpolar_{name}", **options), recorder)
    if "max_queue_bytes" in passed:
        passed["queue_mb"] = passed.pop("max_queue_bytes") / 2**20
    assert passed == options


@pytest.mark.parametrize("name", ["pdu_encoder", "framer", "frame_sync"])
def test_a_word_without_quotes_shows_on_the_canvas(placed, name):
    assert "sync_word" in " ".join(errors(placed(f"fastpolar_{name}", sync_word="0x1ACF")))


@pytest.mark.parametrize(("ndim", "shape"), [(0, ()), (1, (2,)), (2, (2, 3))])
@pytest.mark.parametrize(
    ("name", "options", "inputs"),
    [("fec_encoder", {}, 752), ("fec_decoder", TUNED, 1024), ("gr_fec_decoder", GR_FEC, N)],
)
def test_parallelism_nests_definitions(placed, name, options, inputs, ndim, shape):
    block = placed(f"variable_fastpolar_{name}", ndim=ndim, dim1=2, dim2=3, **options)
    definitions = np.array(define(block))
    assert definitions.shape == shape
    assert {definition.get_input_size() for definition in definitions.flat} == {inputs}


@pytest.mark.parametrize("systematic", [False, True])
def test_the_replacement_decodes_the_stock_encoder(placed, systematic):
    if systematic:
        encoder = fec.polar_encoder_systematic.make(N, K, FROZEN)
    else:
        encoder = fec.polar_encoder.make(N, K, FROZEN, VALUES)
    options = {**GR_FEC, "frozen_bit_values": VALUES, "systematic": systematic}
    decoder = define(placed("variable_fastpolar_gr_fec_decoder", **options))
    bits = np.random.default_rng(1).integers(0, 2, (4, K), np.uint8)
    assert np.array_equal(extended(decoder, with_noise(extended(encoder, bits), 0.5)), bits)


def test_a_replacement_with_no_size_says_so_at_once(placed):
    message = " ".join(errors(placed("variable_fastpolar_gr_fec_decoder")))
    assert "Block size must be a power of two" in message[:200]


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({}, None),
        ({"payload_bytes": "code", "count": 5}, None),
        ({"payload_bytes": 7}, "Payload Bytes"),
        ({"count": 0}, "Count"),
    ],
)
def test_the_packet_source_is_made_or_says_why_not(placed, parameters, cause):
    block = placed("fastpolar_packet_source", **parameters)
    if cause:
        assert cause in " ".join(errors(block))
    else:
        assert errors(block) == [] and isinstance(make(block), fp.packet_source)
