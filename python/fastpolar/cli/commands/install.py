# SPDX-License-Identifier: GPL-3.0-or-later
"""Install the module, its GRC blocks and the gr-fastpolar command.

They go in the active conda environment, or in /usr/local, or beside GNU Radio if that is not in
/usr. It calls sudo if it must.
"""

import os
import subprocess
from pathlib import Path

from .. import command_parser
from ..setup.checkout import build_folder, source_folder
from ..setup.grc import gnuradio_info
from ..setup.prefix import (
    BLOCKS,
    GRC_LINKS,
    MANIFEST,
    add_prefix_options,
    chosen_prefix,
    refresh_library_cache,
    run_quietly,
    sudo_for,
    user_prefix,
)


def main(arguments: list[str]) -> int:
    parser = command_parser(__name__, __doc__)
    add_prefix_options(parser)
    options = parser.parse_args(arguments)
    build = build_folder()
    prefix = chosen_prefix(options, gnuradio_info("--prefix"))
    sudo = sudo_for(prefix)

    os.umask(0o022)
    # After an installation with sudo it is root's, and CMake could not write it again.
    (build / "install_manifest.txt").unlink(missing_ok=True)
    staged = os.environ.get("DESTDIR")
    run_quietly(*sudo, "cmake", "--install", build, "--prefix", prefix)
    if staged and not sudo:
        print(f"Installed in {staged}{prefix}")
        return 0
    refresh_library_cache(prefix, sudo)
    if prefix == user_prefix():
        _link_blocks_for_grc(prefix)
    print(f"Installed in {prefix}\n", flush=True)
    # It says what else this prefix needs.
    subprocess.run([prefix / "bin/gr-fastpolar", "doctor"], env=_users_environment(build))
    return 0


def _link_blocks_for_grc(prefix: Path) -> None:
    """GRC does not search ~/.local, but it does search its folder of hierarchical blocks."""
    from gnuradio.grc.core.Config import Config

    folder = Path(Config.hier_block_lib_dir) / "fastpolar"
    folder.mkdir(parents=True, exist_ok=True)
    for link in folder.iterdir():
        if link.is_symlink():
            link.unlink()
    # File by file, because GRC does not follow a link to a folder.
    for name in map(Path, (prefix / MANIFEST).read_text().splitlines()):
        if name.parent == BLOCKS:
            (folder / name.name).symlink_to(prefix / name)
    (prefix / GRC_LINKS).unlink(missing_ok=True)
    (prefix / GRC_LINKS).symlink_to(folder)


def _users_environment(build: Path) -> dict[str, str]:
    """Return the environment without what ./gr-fastpolar added to it."""
    environment = dict(os.environ)
    added = {"PYTHONPATH": build / "python", "GRC_BLOCKS_PATH": source_folder() / "grc"}
    for name, ours in added.items():
        entries = environment.pop(name, "").split(os.pathsep)
        if kept := [entry for entry in entries if entry and Path(entry) != ours]:
            environment[name] = os.pathsep.join(kept)
    return environment
