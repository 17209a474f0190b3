# SPDX-License-Identifier: GPL-3.0-or-later
"""docs/blocks.md lists every block, port and parameter that the GRC descriptors have."""

import re
from operator import attrgetter

import pytest
import yaml
from gnuradio import fastpolar as fp
from paths import ROOT

BLOCKS = [yaml.safe_load(path.read_text()) for path in sorted((ROOT / "grc").glob("*.block.yml"))]
SECTIONS = re.findall(
    r"^### (.*)\n((?:.+\n)+)", (ROOT / "docs" / "blocks.md").read_text().replace("\n  ", " "), re.M
)


def port_name(port):
    if port["domain"] == "message":
        return f"`{port['id']}`"
    return "soft" if "soft_type" in port["dtype"] else port["dtype"]


def usual_label(parameter):
    """A label that is an expression ends in its usual text."""
    return re.sub(r"\$\{.*'(.*)' \}", r"\1", parameter["label"])


def test_every_block_has_one_section():
    assert sorted(label for label, _ in SECTIONS) == sorted(block["label"] for block in BLOCKS)


@pytest.mark.parametrize("block", BLOCKS, ids=lambda block: block["id"])
def test_a_section_has_the_python_name_the_ports_and_the_parameters(block):
    text = dict(SECTIONS)[block["label"]]
    name = text.split("`")[1]
    assert attrgetter(name)(fp) and name.removeprefix("stream_") in str(block["templates"])
    sides = [", ".join(map(port_name, block.get(side, []))) for side in ("inputs", "outputs")]
    expected = {
        "Ports": " → ".join(sides).strip() if any(sides) else "",
        "Parameters": ", ".join(map(usual_label, block.get("parameters", []))),
    }
    listed = dict(re.findall(r"^- (\w+): (.*)", text, re.M))
    assert listed == {kind: names for kind, names in expected.items() if names}
