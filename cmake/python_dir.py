# SPDX-License-Identifier: GPL-3.0-or-later
"""`python_dir.py PREFIX` prints the folder, relative to PREFIX, that this Python's modules go in.

It is always three levels deep, which the extension modules' RPATH relies on.
"""

import site
import sys
from pathlib import Path

prefix = Path(sys.argv[1]).resolve()
folders = [Path(name).resolve() for name in (*site.getsitepackages(), site.getusersitepackages())]
searched = [path.relative_to(prefix) for path in folders if path.parents[2:3] == (prefix,)]
print(searched[0] if searched else "lib/python{}.{}/site-packages".format(*sys.version_info))
