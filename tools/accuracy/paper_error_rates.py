# SPDX-License-Identifier: GPL-3.0-or-later
"""Frame errors of every algorithm on the paper's two codes, on the same noise, near a rate of 1e-2.

Exits with 1 if one loses over 10% more frames than "scl", or if "scl" loses fewer than 300.
Run it as: ./gr-fastpolar python tools/accuracy/paper_error_rates.py
"""

from __future__ import annotations

import sys

from gnuradio import fastpolar as fp
from gnuradio.fastpolar.studies.frame_errors import count_errors, print_heading, print_row
from gnuradio.fastpolar.studies.workloads import paper_code

FRAMES = 36000
ALGORITHMS = ("scl", "auto", "fsl", "fpl")

# n, K, and the Eb/N0 in dB for each list size
POINTS = [
    (512, 256, {4: 2.05, 8: 1.85, 16: 1.7}),
    (1024, 768, {4: 3.05, 8: 2.9, 16: 2.75}),
]


def main() -> int:
    print_heading("Code", "L", "Eb/N0, dB", *ALGORITHMS, "Verdict")
    misses = 0
    for n, message_bits, levels in POINTS:
        code = paper_code(n, message_bits)
        for list_size, ebn0_db in levels.items():
            plain, *fast = (
                count_errors(fp.ListDecoder(code, list_size, algorithm=name), ebn0_db, FRAMES, 1)[0]
                for name in ALGORITHMS
            )
            missed = plain < 300 or max(fast) > 1.1 * plain
            name = f"P({n}, {message_bits}, 8)"
            print_row(name, list_size, ebn0_db, plain, *fast, "MISS" if missed else "ok")
            misses += missed
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
