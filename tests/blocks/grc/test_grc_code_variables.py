# SPDX-License-Identifier: GPL-3.0-or-later
"""The code variables: what their dialogs say, what saved ones mean, and what a slider does."""

from types import SimpleNamespace

import pytest
from gnuradio import fastpolar as fp
from grc_tools import errors, place
from paths import TESTS

CODE = "variable_fastpolar_code"
# GRC saves every parameter. These are the first release's, at their defaults.
SAVED = {"n": "1024", "construction": "ga", "path": "", "payload_bits": "752", "coded_bits": "None"}
SAVED |= {"frozen": "[]", "crc": "'crc16'", "design_ebn0_db": "None"}
SAVED |= {"systematic": "False", "bit_reversed": "False"}


def meaning(block):
    """Return the block's code, which must be the same on the canvas and in the program."""
    assert errors(block) == []
    program = {"fastpolar": fp, "self": SimpleNamespace()}
    exec(block.templates.render("var_make"), program)
    assert program["code"] == block.parent.namespace["code"]
    return program["code"]


@pytest.mark.parametrize(
    ("key", "parameters", "words"),
    [
        (CODE, {"n": 512}, ["Payload Bits", "Length 512", "1 to 496, not 752"]),
        (CODE, {"n": 1000}, ["Length must be a power of two", "Coded Bits 1000", "automatic"]),
        (CODE, {"payload_bits": 2000}, ["1 to 1008", "set Coded Bits"]),
        (CODE, {"coded_bits": 700}, ["Payload Bits", "Coded Bits 700", "1 to 684"]),
        (CODE, {"coded_bits": 0}, ["Coded Bits must"]),
        (CODE, {"crc": "'crc7'"}, ["CRC must", "crc7"]),
        (CODE, {"design_ebn0_db": 99}, ["Design Eb/N0 must", "99"]),
        (CODE, {"construction": "nr", "n": 2048}, ["1024", "2048"]),
        (CODE, {"construction": "frozen", "frozen": [1024]}, ["Frozen Indices", "1024"]),
        (CODE, {"construction": "file"}, ["File must name"]),
        (CODE, {"construction": "file", "path": "/no/n.json"}, ["/no/n.json"]),
        ("variable_fastpolar_nr_dci", {"payload_bits": 141}, ["Payload Bits", "141"]),
        ("variable_fastpolar_nr_dci", {"rnti": 65536}, ["RNTI must", "65535"]),
        ("variable_fastpolar_nr_uci", {"coded_bits": 10}, ["Coded Bits", "10"]),
    ],
)
def test_the_second_line_says_what_is_wrong_in_the_dialogs_words(
    platform, caplog, key, parameters, words
):
    (error,) = errors(place(platform, key, **parameters))
    grcs_line, ours = error.splitlines()
    assert len(grcs_line) < 70 and len(ours) < 240 and not caplog.records
    assert all(word in ours for word in words) and "_bits" not in ours, ours


@pytest.mark.parametrize(
    ("parameters", "n", "coded_bits"),
    [
        ({}, 1024, 1024),
        ({"coded_bits": 2000}, 2048, 2000),
        ({"coded_bits": 200, "payload_bits": 100}, 256, 200),
        ({"n": 512, "payload_bits": 100}, 512, 512),
        ({"n": "", "coded_bits": ""}, 1024, 1024),
    ],
)
def test_a_new_block_chooses_its_length(platform, parameters, n, coded_bits):
    block = place(platform, None, parameters)
    assert (meaning(block).n, meaning(block).coded_bits) == (n, coded_bits)
    assert block.params["n"].name == "Length"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, fp.Code(1024, 752)),
        ({"coded_bits": "2000"}, fp.Code(1024, 752, coded_bits=2000)),
        ({"n": "None", "coded_bits": "2000"}, fp.Code(2048, 752, coded_bits=2000)),
        ({"n": "2048", "systematic": "True"}, fp.Code(2048, 752, systematic=True)),
        (
            {"n": "8", "construction": "frozen", "frozen": "[0, 1]", "crc": "None"},
            fp.Code(8, frozen=[0, 1], crc=None),
        ),
    ],
)
def test_a_flowgraph_of_the_first_release_keeps_its_code(platform, changes, expected):
    saved = platform.parse_flow_graph(str(TESTS / "data" / "release_1" / "polar_link.grc"))
    saved["blocks"][0]["parameters"] = SAVED | changes
    graph = platform.make_flow_graph()
    graph.import_data(saved)
    graph.rewrite()
    graph.validate()
    block = graph.get_block("code")
    assert graph.is_valid() and meaning(block) == expected
    assert ("try Automatic" in block.params["n"].name) == (expected.coded_bits > expected.n)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"design_ebn0_db": 6}, fp.Code(1024, 752, design_ebn0_db=6)),
        ({"interleave": True, "crc": None}, fp.Code(1024, 752, crc=None, interleave=True)),
        ({"scramble": True}, fp.Code(1024, 752, scramble=True)),
        ({"payload_bits": 700}, "must stay (752, 1024)"),
        ({"design_ebn0_db": 99}, "Design Eb/N0 must"),
    ],
)
def test_a_callback_sets_the_code_or_logs_why_not(platform, capfd, changes, expected):
    (callback,) = place(platform, None, changes).get_callbacks()
    given = []
    graph = SimpleNamespace(get_code=lambda: fp.Code(1024, 752), set_code=given.append)
    exec(callback, {"fastpolar": fp, "self": graph})
    if isinstance(expected, str):
        assert not given and expected in "".join(capfd.readouterr())
    else:
        assert given == [expected]


def test_scramble_reaches_the_program(platform):
    assert meaning(place(platform, None, {"scramble": True})) == fp.Code(1024, 752, scramble=True)


@pytest.mark.parametrize(
    ("parameters", "shown"),
    [
        ({}, "(1024, 752), 94 bytes"),
        ({"coded_bits": 2000, "payload_bits": 1723}, "(2000, 1723)"),
        ({"n": 16384, "payload_bits": 8000, "construction": "pw"}, "(16384, 8000)"),
    ],
)
def test_other_blocks_show_the_size_of_their_code(platform, parameters, shown):
    block = place(platform, "fastpolar_decoder", parameters)
    assert errors(block) == [] and str(block.params["code"].get_evaluated()) == shown


def test_the_code_block_shows_the_sizes_that_were_not_typed_into_it(platform, tmp_path, caplog):
    def label(name, **parameters):
        return place(platform, None, parameters).params[name].name

    fp.Code(256, 128).save(path := tmp_path / "code.json")
    assert (
        label("coded_bits") == "Coded Bits (1024)"
        and label("coded_bits", coded_bits=900) == "Coded Bits"
    )
    assert label("path", construction="file", path=path) == "File of (256, 128), 16 bytes"
    assert label("path", construction="file") == "File" and not caplog.records
    frozen = {"construction": "frozen", "n": 8, "frozen": [0, 1], "crc": None}
    assert label("frozen", **frozen) == "Frozen Indices of (8, 6)"
