# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC descriptors, loaded by GRC itself and compared with the blocks that they make."""

import inspect
from types import SimpleNamespace

import pytest
import yaml
from gnuradio import fastpolar as fp
from gnuradio.grc.core import Constants, schema_checker
from gnuradio.grc.core.utils import expr_utils
from grc_tools import errors, make, place
from paths import ROOT

DESCRIPTORS = sorted((ROOT / "grc").glob("*.block.yml"))


@pytest.mark.parametrize("path", DESCRIPTORS, ids=lambda path: path.name)
def test_descriptor_is_valid_documented_and_in_the_library(platform, path):
    description = yaml.safe_load(path.read_text())
    checker = schema_checker.Validator(schema_checker.BLOCK_SCHEME)
    assert checker.run(description), checker.messages
    assert description["documentation"]
    assert platform.blocks[description["id"]].category[0] == "Fast Polar"


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({}, fp.Code(1024, 752)),
        (
            {"construction": "bhattacharyya", "design_ebn0_db": 1, "systematic": True},
            fp.Code(1024, 752, construction="bhattacharyya", design_ebn0_db=1, systematic=True),
        ),
        (
            {"construction": "nr", "design_ebn0_db": 1, "crc": "fastpolar.Crc(4, 3)"},
            fp.Code(1024, 752, construction="nr", crc=fp.Crc(4, 3)),
        ),
        (
            {"n": 8, "construction": "frozen", "frozen": [4, 0], "crc": None, "bit_reversed": True},
            fp.Code(8, frozen=[0, 4], crc=None, bit_reversed=True),
        ),
    ],
)
def test_the_code_is_the_same_on_the_canvas_and_in_the_program(platform, parameters, expected):
    block = place(platform, None, parameters)
    assert errors(block) == []
    program = {"fastpolar": fp, "self": SimpleNamespace()}
    exec(block.templates.render("var_make"), program)
    assert program["code"] == block.parent.namespace["code"] == expected


def test_the_documented_way_to_use_the_code_in_a_callback():
    rewritten = expr_utils.expr_replace("(code).rate", {"code": "self.code"})
    assert rewritten == "(self.code).rate"


@pytest.mark.parametrize("ports", ["stream", "vector"])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("soft_type", [None, "float32", "int16", "int8"])
def test_ports_are_the_size_that_the_block_has(platform, ports, packed, soft_type):
    key, extra = ("decoder", {"soft_type": soft_type}) if soft_type else ("encoder", {})
    code = {"payload_bits": 701}
    block = place(platform, f"fastpolar_{key}", code, ports=ports, packed=packed, **extra)
    assert errors(block) == []
    made = make(block)
    for port, signature in (
        (block.sinks[0], made.input_signature()),
        (block.sources[0], made.output_signature()),
    ):
        assert Constants.TYPE_TO_SIZEOF[port.dtype] * port.vlen == signature.sizeof_stream_item(0)


def test_every_decoder_option_is_passed_on_with_its_default(platform):
    defaults = {
        name: parameter.default
        for function in (fp.ListDecoder.__init__, fp.stream_decoder.__init__)
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.default is not parameter.empty
    }
    recorder = SimpleNamespace(stream_decoder=lambda code, **options: options)
    assert make(place(platform, "fastpolar_decoder"), recorder) == defaults

    changed = {"list_size": 32, "soft_type": "int8", "algorithm": "fpl", "positive_means": 0}
    changed |= {"packed": True, "crc_tag": False, "adaptive": False, "threads": 2}
    changed |= {"frame_tag": "length", "allow_inverted": True}
    changed |= {"max_splits": 3, "max_rank_sum": 4, "upsilon": 5, "max_fcs_size": 6}
    assert make(place(platform, "fastpolar_decoder", **changed), recorder) == changed


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("list_size", 3),
        ("positive_means", 2),
        ("threads", 0),
        ("adaptive", True),
        ("allow_inverted", True),
        ("max_splits", 0),
        ("max_rank_sum", 0),
        ("upsilon", -1),
        ("max_fcs_size", 0),
        ("code", 1024),
    ],
)
def test_a_bad_decoder_parameter_shows_on_the_canvas(platform, name, value):
    block = place(platform, "fastpolar_decoder", {"crc": None}, **{name: value})
    assert any(name in message for message in errors(block))


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"n": 1000}, "power of two"),
        ({"payload_bits": 1020}, "CRC of 16 bits"),
        ({"construction": "frozen", "frozen": [3, 3]}, "3 is repeated"),
    ],
)
def test_a_bad_code_shows_its_cause_on_the_canvas(platform, parameters, cause):
    assert cause in " ".join(errors(place(platform, None, parameters)))
