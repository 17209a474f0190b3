# SPDX-License-Identifier: GPL-3.0-or-later
"""`allow_inverted`: frames of either sign."""

import pickle

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.studies.workloads import noisy_frames

# In the last four, an inverted codeword is not a codeword.
CODES = {
    "plain": fp.Code(256, 112),
    "systematic": fp.Code(256, 112, systematic=True, scramble=True),
    "punctured": fp.Code(None, 50, coded_bits=200, interleave=True),
    "repeated": fp.Code(128, 60, coded_bits=300, bit_reversed=True),
    "shortened by a quarter": fp.Code(None, 120, coded_bits=192),
    "pbch": fp.nr.Pbch(),
    "two segments": fp.nr.Uci(401, 1101),
    "shortened": fp.Code(256, 60, coded_bits=129),
    "shortened and systematic": fp.Code(256, 60, coded_bits=131, systematic=True, scramble=True),
    "last bit frozen": fp.Code(128, frozen=[*fp.Code(128, 48).frozen, 127]),
    "shortened in two segments": fp.nr.Uci(1013, 1301),
}


def half_inverted(code, ebn0_db, frames):
    bits, soft = noisy_frames(code, ebn0_db, frames, 1)
    signs = np.random.default_rng(1).choice(np.float32([-1, 1]), (frames, 1))
    return bits, soft, soft * signs


@pytest.mark.parametrize("name", CODES)
@pytest.mark.parametrize("options", [{}, {"threads": 2}, {"algorithm": "scl"}, {"list_size": 1}])
def test_either_sign_decodes_as_well_as_the_right_one(name, options):
    code, frames = CODES[name], 20 if "algorithm" in options else 300
    bits, upright, mixed = half_inverted(code, 4.0, frames)
    expected = fp.ListDecoder(code, **options).decode(upright)
    known = (expected.bits == bits).all(1)
    found = fp.ListDecoder(code, allow_inverted=True, **options).decode(mixed)
    right = (found.bits == bits).all(1) & found.crc_ok
    assert known.mean() > 0.5 and right.sum() >= known.sum() - frames // 100
    assert (found.crc_ok & ~right).sum() <= 1
    assert (found.metric == expected.metric)[right & known].all()


@pytest.mark.parametrize("name", ["systematic", "shortened", "two segments"])
def test_the_whole_list_is_upright_too(name):
    bits, _, mixed = half_inverted(CODES[name], 7.0, 40)
    found = fp.ListDecoder(CODES[name], allow_inverted=True).candidates(mixed)
    assert found.crc_ok[:, 0].all() and (found.bits[:, 0] == bits).all()
    assert (found.metric[:, 1:] >= found.metric[:, :-1]).all()


@pytest.mark.parametrize("coded_bits", [256, 129])
def test_it_costs_one_bit_of_the_crc(coded_bits):
    code = fp.Code(256, 64, coded_bits=coded_bits, crc="crc8")
    noise = np.random.default_rng(1).standard_normal((25_600, coded_bits), np.float32)
    passes = fp.ListDecoder(code, 1, allow_inverted=True).decode(noise).crc_ok.sum()
    assert 150 < passes < 250


def test_a_systematic_code_is_refused_just_where_its_inverse_passes():
    refused = 0
    for payload_bits in range(50, 70):
        code = fp.Code(128, payload_bits, crc="crc6", systematic=True)
        if code.encode(np.ones(payload_bits, "u1")).all():
            refused += 1
            with pytest.raises(ValueError, match="inverted frame of this code passes its CRC"):
                fp.ListDecoder(code, allow_inverted=True)
        else:
            assert fp.ListDecoder(code, allow_inverted=True).allow_inverted
    assert refused == 1


@pytest.mark.parametrize(
    ("code", "cause"),
    [(fp.Code(64, 32, crc=None), "needs a code with a CRC"), (fp.nr.Dci(39, 432), "another RNTI")],
)
def test_a_crc_that_cannot_tell_is_refused(code, cause):
    with pytest.raises(ValueError, match=f"allow_inverted=True .*{cause}"):
        fp.ListDecoder(code, allow_inverted=True)


def test_it_is_checked_shown_and_pickled():
    with pytest.raises(TypeError, match="allow_inverted"):
        fp.ListDecoder(CODES["plain"], allow_inverted="no")
    decoder = pickle.loads(pickle.dumps(fp.ListDecoder(CODES["plain"], allow_inverted=True)))
    assert "allow_inverted=True" in repr(decoder)
    assert decoder.decode(1 - CODES["plain"].encode(np.ones(112, "u1"))).crc_ok


def test_the_decode_command_takes_it(tmp_path):
    bits, _, mixed = half_inverted(fp.Code(1024, 752), 6.0, 10)
    np.save(tmp_path / "in.npy", mixed)
    files = [str(tmp_path / "in.npy"), f"-o{tmp_path}/out.npy"]
    assert main(["decode", *files, "--allow-inverted"]) == 0
    assert (np.load(tmp_path / "out.npy") == bits).all()
