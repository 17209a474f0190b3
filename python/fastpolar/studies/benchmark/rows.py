# SPDX-License-Identifier: GPL-3.0-or-later
"""The benchmark's rows. To add one, add it to `all_rows`."""

from dataclasses import dataclass, replace

from ...code.polar import Code
from ..workloads import benchmark_code
from .chains import chain_settings
from .flowgraphs import GrFec, StreamBlock, VectorBlock
from .runners import Batches, Encoding, PythonCalls, Runner, SingleCalls
from .setting import Setting


@dataclass(frozen=True)
class Row:
    """A runner, timed in turn with a baseline."""

    name: str
    setting: Setting
    runner: type[Runner] = Batches
    baseline: type[Runner] | None = GrFec
    baseline_setting: Setting | None = None  # None means `setting`.
    baseline_label: str | None = None  # None means the baseline runner's name.
    # How many times faster than gr-fec AFF3CT 3.0.2 was on this row, on one core of an AMD EPYC
    # (Zen 4). A ratio to AFF3CT that is derived from it is an estimate.
    aff3ct_over_gr_fec: float | None = None


def all_rows() -> list[Row]:
    main = Setting(benchmark_code("1024_760"), 3.0)
    two = replace(main, list_size=2)
    short = Setting(benchmark_code("512_248"), 2.0)
    long = Setting(benchmark_code("2048_1723"), 4.0, list_size=32)
    adaptive = replace(long, options={"adaptive": True})
    plain = {
        f"sc-{name.split('_')[0]}": Setting(benchmark_code(name), ebn0_db, list_size=1)
        for name, ebn0_db in (("1024_760", 4.0), ("2048_1723", 4.5), ("16384_13075", 3.5))
    }
    return [
        Row("l2", two, aff3ct_over_gr_fec=21.1),
        Row("l4", replace(main, list_size=4), aff3ct_over_gr_fec=18.7),
        Row("l8", main, aff3ct_over_gr_fec=17.8),
        Row("l16", replace(main, list_size=16), aff3ct_over_gr_fec=17.5),
        Row("l32", replace(main, list_size=32), aff3ct_over_gr_fec=21.3),
        Row("l64", replace(main, list_size=64)),
        Row("l128", replace(main, list_size=128)),
        Row("short", short, aff3ct_over_gr_fec=8.3),
        Row("long", long, aff3ct_over_gr_fec=38.8),
        Row("adaptive-4.0", adaptive, aff3ct_over_gr_fec=2657.0),
        Row("adaptive-4.5", replace(adaptive, ebn0_db=4.5), aff3ct_over_gr_fec=4326.5),
        Row("single-frame", main, SingleCalls, aff3ct_over_gr_fec=17.8),
        Row("single-l2", two, SingleCalls),
        *_single_and_int8("adaptive-4.0", adaptive),
        *_single_and_int8("adaptive-4.5", replace(adaptive, ebn0_db=4.5)),
        *(
            row
            for name, sc in plain.items()
            for row in (Row(name, sc), *_single_and_int8(name, sc))
        ),
        Row("python-call", plain["sc-1024"], PythonCalls, SingleCalls, None, "a C++ call"),
        Row("avx2", replace(main, simd="avx2"), aff3ct_over_gr_fec=17.8),
        Row("fsl", replace(main, options={"algorithm": "fsl"}), aff3ct_over_gr_fec=17.8),
        Row("fpl", replace(main, options={"algorithm": "fpl"}), aff3ct_over_gr_fec=17.8),
        Row("flowgraph", main, StreamBlock, Batches),
        Row("flowgraph-vector", main, VectorBlock, Batches),
        Row("flowgraph-l2", two, StreamBlock, Batches),
        Row("untagged-l2", replace(two, options={"crc_tag": False}), StreamBlock, Batches, two),
        Row("threads", replace(main, options={"threads": 2}), Batches, Batches, main, "one thread"),
        Row("encoder", main, Encoding, None),
        *(
            Row(f"n{n}", replace(main, code=_at_length(n)), Batches, Batches, main, "n=1024")
            for n in (2048, 4096, 8192, 16384)
        ),
        *(
            Row(name, chain, Batches, Batches, mother, "mother code")
            for name, chain, mother in chain_settings()
        ),
    ]


def _single_and_int8(name: str, setting: Setting) -> list[Row]:
    return [
        Row(f"{name}-single", setting, SingleCalls),
        Row(f"{name}-int8", replace(setting, soft_type="int8"), baseline_setting=setting),
    ]


def _at_length(n: int) -> Code:
    """Return the (1024, 760) code's recipe at another length."""
    return Code(n, n * 3 // 4 - 8, crc="crc8", design_ebn0_db=3.0)
