# SPDX-License-Identifier: GPL-3.0-or-later
"""`Code(scramble=True)`."""

import json
import pickle

import numpy as np
import pytest
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.cli import main
from gnuradio.fastpolar.studies.workloads import noisy_frames

FORMS = [
    {"n": 256},
    {"coded_bits": 150},
    {"coded_bits": 250, "interleave": True},
    {"n": 128, "coded_bits": 300, "systematic": True, "bit_reversed": True},
]


def documented_sequence(length):
    bits = [int(digit) for digit in f"{0x51AA1B:023b}"]
    while len(bits) < length:
        bits.append(bits[-18] ^ bits[-23])
    return np.array(bits[:length], np.uint8)


@pytest.mark.parametrize("form", FORMS)
def test_the_documented_sequence_is_added_last(form):
    plain, scrambled = (fp.Code(payload_bits=80, scramble=on, **form) for on in (False, True))
    bits = np.random.default_rng(1).integers(0, 2, (5, 80))
    difference = scrambled.encode(bits) ^ plain.encode(bits)
    assert (difference == documented_sequence(plain.coded_bits)).all()


def test_a_payload_of_zeros_is_balanced_at_every_length():
    sent = fp.Code(64, 8, coded_bits=1 << 20, scramble=True).encode(np.zeros(8, "u1"))
    shares = np.cumsum(sent) / np.arange(1, sent.size + 1)
    assert np.abs(shares[31:] - 0.5).max() < 0.03


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("algorithm", ["auto", "scl"])
@pytest.mark.parametrize(("dtype", "positive_means"), [("f4", 0), ("i2", 1), ("i1", 1)])
def test_decoders_undo_it_exactly(form, algorithm, dtype, positive_means):
    plain, scrambled = (fp.Code(payload_bits=80, scramble=on, **form) for on in (False, True))
    soft = np.clip(8 * noisy_frames(plain, 2.5, 30, 1)[1], -127, 127).astype(dtype)
    soft *= 2 * positive_means - 1
    signs = (1 - 2.0 * documented_sequence(plain.coded_bits)).astype(dtype)
    options = {"algorithm": algorithm, "positive_means": positive_means}
    expected = fp.ListDecoder(plain, **options).decode(soft)
    found = fp.ListDecoder(scrambled, **options).decode(soft * signs)
    assert expected.crc_ok.any()
    for field in ("bits", "crc_ok", "metric"):
        assert (getattr(found, field) == getattr(expected, field)).all()


def test_a_bare_carrier_no_longer_passes():
    carrier = np.random.default_rng(1).normal(-1, 0.3, (50, 1024))
    assert fp.ListDecoder(fp.Code(1024, 496)).decode(carrier).crc_ok.all()
    decoder = fp.ListDecoder(fp.Code(1024, 496, scramble=True))
    assert not decoder.decode(np.vstack([carrier, -carrier])).crc_ok.any()


@pytest.mark.parametrize(("flag", "version"), [("--scramble", 3), ("--no-scramble", 1)])
def test_only_a_scrambled_file_shuts_out_older_releases(tmp_path, flag, version):
    old, new = tmp_path / "old.json", tmp_path / "new.json"
    fp.Code(64, 20, scramble=version == 1).save(old)
    assert main(["construct", f"--code={old}", flag, f"-o{new}"]) == 0
    assert json.loads(new.read_text())["version"] == version
    assert fp.Code.load(new) == fp.Code(64, 20, scramble=version == 3) != fp.Code.load(old)


def test_it_shows_survives_pickling_and_is_checked():
    code = fp.Code(64, 20, scramble=True)
    assert "scramble=True" in repr(code) and pickle.loads(pickle.dumps(code)).scramble
    with pytest.raises(TypeError, match="scramble"):
        fp.Code(64, 20, scramble="yes")


def test_the_simulator_honours_it():
    codes = [fp.Code(128, 48, scramble=on) for on in (False, True)]
    plain, scrambled = fp.simulate(codes, 2, max_errors=300, workers=1).points
    assert plain.frames != scrambled.frames
    assert scrambled.fer == pytest.approx(plain.fer, rel=0.25)
