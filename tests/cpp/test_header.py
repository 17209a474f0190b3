# SPDX-License-Identifier: GPL-3.0-or-later
"""C++ programs built on what `header` writes do what Python does."""

import subprocess

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.studies.workloads import noisy_frames
from install_tools import BUILD
from paths import ROOT, TESTS

FRAMES = 200
CASES = {
    "": fp.ListDecoder(fp.Code(1024, 752)),
    "-k 90 --coded-bits 200 --systematic --crc 64:0xC2F0E1EBA9EA3693:1 -L 4 --algorithm fpl": (
        fp.ListDecoder(
            fp.Code(
                None, 90, coded_bits=200, systematic=True, crc=fp.Crc(64, 0xC2F0E1EBA9EA3693, 1)
            ),
            4,
            algorithm="fpl",
        )
    ),
    "-n 64 -k 40 --crc none --algorithm scl --positive-means 0": (
        fp.ListDecoder(fp.Code(64, 40, crc=None), algorithm="scl", positive_means=0)
    ),
    "--nr uci -k 14 --coded-bits 60 -L 2": fp.ListDecoder(fp.nr.Uci(14, 60), 2),
    "--nr uci -k 401 --coded-bits 1101": fp.ListDecoder(fp.nr.Uci(401, 1101)),
    "-k 60 --coded-bits 131 --scramble --allow-inverted": (
        fp.ListDecoder(fp.Code(None, 60, coded_bits=131, scramble=True), allow_inverted=True)
    ),
    "--nr dci -k 39 --coded-bits 108 --rnti 77": fp.ListDecoder(fp.nr.Dci(39, 108, 77)),
}
PROGRAM = """
#include <cstdio>
// Reads soft values; writes the payloads, their verdicts and the payloads encoded again.
void run(const fastpolar::FrameLayout& layout, const fastpolar::DecoderPlan& plan, size_t frames)
{
    std::vector<float> soft(frames * layout.coded_bits);
    std::vector<uint8_t> bits(frames * layout.payload_bits), ok(frames), coded(soft.size());
    if (std::fread(soft.data(), 4, soft.size(), stdin) != soft.size()) return;
    fastpolar::ListDecoder(layout, plan).decode(soft.data(), frames, { bits.data(), ok.data() });
    fastpolar::FrameEncoder(layout).encode(bits.data(), frames, coded.data());
    for (const auto* part : { &bits, &ok, &coded })
        std::fwrite(part->data(), 1, part->size(), stdout);
}
"""


def compiled(source, folder):
    library = f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lgnuradio-fastpolar"
    flags = "-std=c++17", "-Wall", "-Werror", f"-I{ROOT}/include"
    subprocess.run(["c++", *flags, source, *library, "-o", folder / "program"], check=True)
    return folder / "program"


def test_every_kind_of_code_encodes_and_decodes_as_in_python(tmp_path):
    includes, calls, sent, expected = "", "", b"", b""
    for at, (flags, decoder) in enumerate(CASES.items()):
        header = tmp_path / f"{at}.h"
        assert main(["header", *flags.split(), f"--namespace=my::c{at}", f"-o{header}"]) == 0
        includes += f'#include "{header}"\n'
        calls += f"run(my::c{at}::layout(), my::c{at}::plan(), {FRAMES});"
        soft = noisy_frames(decoder.code, 2.5, FRAMES, at)[1] * np.float32(
            2 * decoder.positive_means - 1
        )
        result = decoder.decode(soft)
        sent += soft.tobytes()
        for part in (result.bits, result.crc_ok, decoder.code.encode(result.bits)):
            expected += part.tobytes()
    (tmp_path / "main.cc").write_text(f"{includes}{PROGRAM}int main() {{ {calls} }}")
    assert subprocess.check_output(compiled(tmp_path / "main.cc", tmp_path), input=sent) == expected


def test_a_program_for_the_first_release_builds_and_runs(tmp_path):
    program = compiled(TESTS / "data" / "release_1" / "round_trip.cc", tmp_path)
    assert subprocess.check_output(program) == b"decoded 1011\n"


@pytest.mark.parametrize(
    ("flags", "cause"), [("--namespace 5g", "C++ name"), ("--code c.json -o c.json", "overwritten")]
)
def test_mistakes_are_named(tmp_path, monkeypatch, capsys, flags, cause):
    monkeypatch.chdir(tmp_path)
    fp.Code(64, 20).save("c.json")
    assert main(["header", *flags.split()]) == 2
    assert cause in capsys.readouterr().err
