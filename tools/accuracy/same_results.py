# SPDX-License-Identifier: GPL-3.0-or-later
"""Check that frames decode alike alone and in batches, on every instruction set of this CPU.

Run it as: ./gr-fastpolar python tools/accuracy/same_results.py [FRAMES]
"""

import sys
from dataclasses import replace

import numpy as np
from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.benchmark.setting import Setting
from gnuradio.fastpolar.studies.workloads import benchmark_code, noisy_frames
from numpy.typing import NDArray

CHUNK_VALUES = 1 << 18
SHORT, MAIN = benchmark_code("128_64"), benchmark_code("1024_760")
# Each with its share of the frames, in thousandths.
SETTINGS = [
    (Setting(SHORT, 3.0, 1), 350),
    (Setting(fp.Code(256, 200, systematic=True), 4.5, 1), 150),
    (Setting(MAIN, 4.0, 1), 60),
    (Setting(benchmark_code("16384_13075"), 3.5, 1), 1),
    (Setting(SHORT, 3.0, 2), 180),
    (Setting(SHORT, 2.0, 4), 70),
    (Setting(SHORT, 2.0, 8), 70),
    (Setting(MAIN, 3.0, 2), 20),
    (Setting(MAIN, 3.0, 8), 10),
    (Setting(benchmark_code("2048_1723"), 4.5, 32, {"adaptive": True}), 2),
    (Setting(fp.nr.Uci(19, 100), 2.0, 8, {"adaptive": True}), 30),
    (Setting(SHORT, 2.0, 16), 12),
    (Setting(SHORT, 2.0, 32), 6),
    (Setting(SHORT, 2.0, 64), 2),
    (Setting(SHORT, 2.0, 128), 1),
    (Setting(SHORT, 2.0, 4, {"algorithm": "fsl"}), 17),
    (Setting(SHORT, 2.0, 4, {"algorithm": "fpl"}), 17),
    (Setting(MAIN, 3.0, 8, {"algorithm": "fsl"}), 1),
    (Setting(MAIN, 3.0, 8, {"algorithm": "fpl"}), 1),
]


def awkward_frames(setting: Setting, frames: int, seed: list[int]) -> NDArray[np.float32]:
    """A quarter of them are so coarse that they are full of ties, and an eighth have erasures and
    infinities, a few of which are wrong."""
    soft = noisy_frames(setting.code, setting.ebn0_db, frames, seed)[1]
    soft[::4] = np.rint(soft[::4] / 3)
    chance = np.random.default_rng(seed).random(soft[1::8].shape, dtype=np.float32)
    soft[1::8][chance < 0.02] = 0
    soft[1::8][chance > 0.97] = np.copysign(np.inf, soft[1::8][chance > 0.97])
    return soft


def differing_frames(decoders: list[fp.ListDecoder], soft: NDArray[np.float32]) -> int:
    expected = decoders[0].decode(soft)
    differs = np.zeros(len(soft), bool)
    for decoder in decoders:
        batch, singles = decoder.decode(soft), [decoder.decode(frame) for frame in soft]
        for name, wanted in vars(expected).items():
            for found in getattr(batch, name), np.array([getattr(one, name) for one in singles]):
                differs |= (found != wanted).reshape(len(soft), -1).any(axis=1)
    return int(differs.sum())


def main(total: int) -> int:
    checked = differing = 0
    for index, (setting, share) in enumerate(SETTINGS):
        decoders = []
        for simd in fp.simd_targets():
            with replace(setting, simd=simd).instruction_set():
                options = setting.decoder_options
                decoders.append(fp.ListDecoder(setting.code, setting.list_size, **options))
        frames, chunk = -(-total * share // 1000), CHUNK_VALUES // setting.code.coded_bits
        for first in range(0, frames, chunk):
            soft = awkward_frames(setting, min(chunk, frames - first), [index, first])
            differing += differing_frames(decoders, soft)
            checked += len(soft)
        print(f"{differing} of {checked} frames differ, after {decoders[0]}", flush=True)
    print("Instruction sets:", *fp.simd_targets())
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main(int(float(sys.argv[1])) if sys.argv[1:] else 10**7))
