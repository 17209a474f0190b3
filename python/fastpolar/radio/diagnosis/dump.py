# SPDX-License-Identifier: GPL-3.0-or-later
"""The folder of `rx --dump`. docs/radios.md defines its files."""

import io
import json
import os
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...support.atomic_file import atomic_write, check_writable, file_name
from ...support.pictures import save_picture
from ..runs.reception import Reception
from . import pictures
from .traces import MOST_BURSTS

FORMAT, VERSION = "gr-fastpolar dump", 1
_INPUT = "input"
_STEMS = [*(f"burst-{number + 1}" for number in range(MOST_BURSTS)), _INPUT]


class Dump:
    """Makes the folder, and raises unless its files are free to write or an earlier dump's."""

    def __init__(self, folder: str) -> None:
        self._folder = file_name(folder)
        try:
            os.makedirs(self._folder, exist_ok=True)
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise OSError(f"cannot make the folder {self._folder}: {cause}") from None
        self.paths = [path for stem in _STEMS for path in self._pair(stem)]
        for arrays, picture in map(self._pair, _STEMS):
            for path in filter(os.path.lexists, (arrays, picture)):
                if not _is_a_dump(arrays):
                    raise ValueError(f"--dump would overwrite {path}; name another folder")
            check_writable(arrays)
            check_writable(picture)

    def write(self, reception: Reception, settings: dict[str, Any]) -> Iterator[str]:
        """Replace any earlier dump, and yield each file's name once it is written."""
        for path in filter(os.path.lexists, self.paths[::-1]):
            os.unlink(path)
        branch, rates = reception.branch, reception.tuner.rates
        if not branch.snr_db.count:  # Until a packet arrives, the signal may be on either branch.
            branch = max(reception.branches, key=lambda each: each.traces.counts())
        about: dict[str, Any] = {
            "format": FORMAT,
            "version": VERSION,
            "settings": json.dumps(settings),
        }
        link = {"sample_rate": branch.rate, "symbol_rate": rates.symbol_rate}
        mirrored = branch is not reception.branches[0]
        dumps = {
            stem: ({**link, "swapped_iq": mirrored, **trace}, pictures.of_burst)
            for stem, trace in zip(_STEMS, branch.traces.chosen(), strict=False)
        }
        if not dumps and len(samples := reception.tuner.monitor.loudest):
            searched = {"frequency_range": reception.frequency_range, "input": samples}
            dumps[_INPUT] = {**vars(rates), **searched}, pictures.of_input
        for stem, (fields, draw) in dumps.items():
            arrays, picture = self._pair(stem)
            np.savez(data := io.BytesIO(), **about, **fields)
            with atomic_write(arrays, "wb") as file:
                file.write(data.getvalue())
            yield arrays
            save_picture(draw(fields), picture)
            yield picture

    def _pair(self, stem: str) -> tuple[str, str]:
        path = os.path.join(self._folder, stem)
        return f"{path}.npz", f"{path}.png"


def _is_a_dump(path: str) -> bool:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("format.npy") as member:
            return str(np.load(member)) == FORMAT
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return False
