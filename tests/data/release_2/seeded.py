"""Prints what the decoder makes of seeded noisy frames. The second release's is in seeded.txt.

Each line has the case, the frames lost, the frames that passed the CRC, and a digest of every
frame's bits, CRC result and metric.
"""

import hashlib

import numpy as np
from gnuradio import fastpolar as fp

FRAMES = 67  # A batch that fills no whole number of SIMD rows.
CODES = {  # Each with a noise level at which short lists lose frames.
    "high-rate": (fp.Code(1024, 752), 0.62),
    "systematic": (fp.Code(512, 248, crc="crc8", systematic=True), 0.86),
    "no-crc": (fp.Code(64, 40, crc=None, bit_reversed=True), 0.72),
    "shortened": (fp.Code(payload_bits=120, coded_bits=200, crc="crc11", interleave=True), 0.72),
    "punctured": (fp.Code(payload_bits=40, coded_bits=200, crc="crc16p"), 1.25),
    "dci": (fp.nr.Dci(39, 108, rnti=77), 0.76),
    "uci": (fp.nr.Uci(14, 100), 1.6),
    "pbch": (fp.nr.Pbch(), 2.7),
}
DECODERS = [
    *(("auto", size, False) for size in (1, 2, 8, 32)),
    ("auto", 128, True),
    ("fsl", 4, False),
    ("fpl", 8, False),
    ("scl", 2, False),
]

for name, (code, deviation) in CODES.items():
    random = np.random.RandomState(1)  # NumPy never changes this generator's output.
    sent = random.randint(0, 2, (FRAMES, code.payload_bits))
    noisy = 2.0 * code.encode(sent) - 1 + random.normal(0, deviation, (FRAMES, code.coded_bits))
    # Rounding hides the last digits, in which maths libraries differ.
    floats = (np.rint(4096 * noisy) / 4096).astype(np.float32)
    integers = np.clip(np.rint(12 * noisy), -127, 127).astype(np.int8)
    for algorithm, list_size, adaptive in DECODERS:
        adaptive = adaptive and code.crc is not None
        decoder = fp.ListDecoder(code, list_size, algorithm=algorithm, adaptive=adaptive)
        for soft in (floats, integers)[: 1 + (list_size == 8)]:
            result = decoder.decode(soft)
            parts = (result.bits, result.crc_ok, result.metric)
            digest = hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()[:12]
            lost = (result.bits != sent).any(1).sum()
            print(name, algorithm, list_size, soft.dtype, lost, result.crc_ok.sum(), digest)
