# SPDX-License-Identifier: GPL-3.0-or-later
"""Wrote the recordings in this folder, with version 1.14.0 of the `sigmf` package.

Run it here, in a virtual environment of its own, after:
    gr-fastpolar tx --recording sent.cf32 --packets 2 -n 128 -k 64 \\
        --symbol-rate 20e3 --sample-rate 48e3 --offset 5e3
"""

import numpy as np
from sigmf import SigMFFile

values = np.fromfile("sent.cf32", "<f4")
values += np.random.default_rng(1).normal(0, 0.1, len(values))
(values * 20000).astype("<i2").tofile("pair.sigmf-data")

fields = {"core:datatype": "ci16_le", "core:sample_rate": 48e3}
recording = SigMFFile(data_file="pair.sigmf-data", global_info=fields)
recording.add_capture(0, {"core:frequency": 100e6})
recording.add_annotation(0, len(values) // 2, {"core:label": "two test packets"})
recording.tofile("pair.sigmf-meta")
recording.archive("archive.sigmf")
