# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens every example in GRC and runs what it generates; `run_example.py` says how."""

from pathlib import Path

import pytest
from example_tools import run_program
from paths import ROOT, TESTS

EXAMPLES = sorted((ROOT / "examples").rglob("*.grc"))
SCRIPTS = {path.stem: path for path in (TESTS / "docs" / "examples").rglob("*.py")}
RADIO_BLOCKS = ("soapy_", "uhd_", "iio_", "osmosdr_", "audio_")


def load(platform, example):
    graph = platform.make_flow_graph(str(example))
    graph.rewrite()
    graph.validate()
    return graph


def generate(platform, graph, folder):
    generator = platform.Generator(graph, str(folder))
    generator.write()
    return Path(generator.file_path)


def test_there_is_an_example_for_every_script():
    scripts = set(SCRIPTS) - {"receiver_examples", "stock_examples", "sdr_decoder_on_a_radio"}
    assert scripts and scripts <= {path.stem for path in EXAMPLES}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_example_opens_cleanly_and_runs(platform, example, tmp_path):
    graph = load(platform, example)
    # Only the canvas asks which parameters to hide, so grcc misses an error in that.
    assert all(each.hide for block in graph.blocks for each in block.params.values())
    assert [message for _, message in graph.iter_error_messages()] == []
    assert any(block.key == "note" and block.comment for block in graph.blocks)

    script = SCRIPTS.get(example.stem, TESTS / "docs" / "examples" / f"{example.stem}.py")
    if any(block.key.startswith(RADIO_BLOCKS) for block in graph.blocks):
        assert script.exists(), f"{script} must point this example at a simulated device"
    run_program(generate(platform, graph, tmp_path), script)


def test_one_parameter_puts_a_radio_in_front_of_the_decoder(platform, tmp_path):
    graph = load(platform, ROOT / "examples" / "sdr_decoder.grc")
    run_program(generate(platform, graph, tmp_path), SCRIPTS["sdr_decoder_on_a_radio"])
