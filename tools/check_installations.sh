#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-3.0-or-later
# `check_installations.sh [KIND...]` really installs the last commit in each way, then uses it with
# the sources and the build gone. Run it as root. /usr, /etc and /var are overlaid in a private
# mount namespace, so the machine is left as it was. With ccache, only the first build is slow.
set -euo pipefail

if [[ ${1:-} != --inside ]]; then
    scratch=$(mktemp -d)
    trap 'rmdir "$scratch"' EXIT
    unshare --mount "$(readlink -f "$0")" --inside "$scratch" "$@"
    exit
fi

root=$(dirname "$(dirname "$0")")
scratch=$2
shift 2
(($#)) || set -- front_door user cmake deb pip_path pip_wheel pip_git pip_refused

mount -t tmpfs tmpfs "$scratch"
for folder in /usr /etc /var; do
    layer=$scratch/overlay$folder
    mkdir -p "$layer"/{upper,work}
    mount -t overlay overlay -o "lowerdir=$folder,upperdir=$layer/upper,workdir=$layer/work" "$folder"
done

sources=$scratch/sources
mkdir "$scratch"/{home,tmp}
git clone -q "$root" "$sources"
cd "$scratch/home"
unset PYTHONPATH GRC_BLOCKS_PATH FASTPOLAR_BUILD_DIR
# Builds in folders of the same depth share the compiler cache.
export CCACHE_DIR=${CCACHE_DIR:-$HOME/.cache/ccache} CCACHE_BASEDIR=$scratch
export SKBUILD_BUILD_DIR=build-wheel CMAKE_GENERATOR=Ninja TMPDIR=$scratch/tmp
! command -v ccache >/dev/null || export CMAKE_CXX_COMPILER_LAUNCHER=ccache
export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin QT_QPA_PLATFORM=offscreen

fail() { echo "FAILED: $*" >&2; exit 1; }
quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; fail "$*"; }; }
# GRC writes in the home folder.
at_home() { HOME=$scratch/home "$@"; }

# Uses the installation that the environment leads to. Arguments go to the C++ example's CMake.
use_it() {
    mv "$sources" "$scratch/gone"
    quietly at_home gr-fastpolar doctor
    quietly at_home gr-fastpolar demo --frames 200
    quietly at_home grcc -o . "$root/examples/polar_error_rate.grc"
    quietly at_home python3 -B "$root/tests/docs/run_example.py" polar_error_rate.py \
        "$root/tests/docs/examples/polar_error_rate.py"
    quietly cmake -S "$root/examples/cpp" -B cpp "$@"
    quietly cmake --build cpp
    quietly cpp/round_trip
    rm -r cpp polar_error_rate.py
    mv "$scratch/gone" "$sources"
}

# Fails if anything of ours is left under these folders.
is_gone() {
    ! grep . <(find "$@" -iname '*fastpolar*' 2>/dev/null) || fail "those files were left"
}

# The checkout's own module and blocks must win over an installed copy.
checkout_wins() {
    quietly at_home "$sources/gr-fastpolar" doctor
    grep -q "^ok  *Module .* $sources/build/" "$scratch/log" || fail "the installed module won"
    grep -q "^ok  *GRC blocks  *$sources/grc" "$scratch/log" || fail "the installed blocks won"
}

front_door() {
    quietly at_home "$sources/gr-fastpolar" install
    use_it
    checkout_wins
    mv "$sources/build" "$scratch/build"
    quietly "$sources/gr-fastpolar" uninstall
    mv "$scratch/build" "$sources/build"
    is_gone /usr/local
}

user() {
    quietly at_home "$sources/gr-fastpolar" install --user
    PATH=$PWD/.local/bin:$PATH use_it -DCMAKE_PREFIX_PATH="$PWD/.local"
    checkout_wins
    quietly at_home .local/bin/gr-fastpolar uninstall
    is_gone .local .grc_gnuradio
}

cmake_by_hand() {
    local prefix=$scratch/prefix
    quietly cmake -S "$sources" -B "$sources/build-plain" -DCMAKE_INSTALL_PREFIX="$prefix"
    quietly cmake --build "$sources/build-plain"
    quietly cmake --install "$sources/build-plain"
    (
        # What the doctor prescribes must be enough.
        eval "$(at_home "$prefix/bin/gr-fastpolar" doctor | sed -n 's/^ *fix: export/export/p')"
        use_it -DCMAKE_PREFIX_PATH="$prefix"
    )
    quietly cmake --build "$sources/build-plain" --target uninstall
    is_gone "$prefix"
}

deb() {
    quietly "$sources/gr-fastpolar" deb
    quietly dpkg -i ./gr-fastpolar_*.deb
    use_it
    checkout_wins
    quietly dpkg --purge gr-fastpolar
    is_gone "$scratch/overlay/usr/upper"
}

# Installs a requirement in a new venv.
with_pip() (
    quietly python3 -m venv --clear --system-site-packages "$scratch/venv"
    export PATH=$scratch/venv/bin:$PATH
    quietly pip install "$1"
    ! pip list --local 2>/dev/null | grep -iE '^(numpy|pybind11) ' || fail "pip installed that"
    use_it -DCMAKE_PREFIX_PATH="$(echo "$scratch"/venv/lib/*/site-packages/gnuradio/fastpolar)"
    quietly pip uninstall -y gr-fastpolar
    is_gone "$scratch/venv"
    [[ $(hash -r && command -v grcc) == /usr/bin/grcc ]] || fail "the venv's grcc was left"
)

pip_path() { with_pip "${sources}[dask]"; }
pip_git() { with_pip "git+file://$sources"; }

pip_wheel() {
    quietly python3 -m venv --clear --system-site-packages "$scratch/builder"
    rm -rf "$sources/build-wheel"
    quietly "$scratch/builder/bin/pip" wheel "$sources"
    rm -r "$scratch/builder" "$sources/build-wheel"
    with_pip ./gr_fastpolar-*.whl
}

# A venv that cannot see GNU Radio is refused before anything is compiled.
pip_refused() {
    quietly python3 -m venv --clear "$scratch/venv"
    rm -rf "$sources/build-wheel"
    ! "$scratch/venv/bin/pip" install "$sources" >"$scratch/log" 2>&1 || fail "pip accepted it"
    grep -q -e --system-site-packages "$scratch/log" || fail "pip gave no fix"
}

for kind in "$@"; do
    case $kind in
    cmake) cmake_by_hand ;;
    front_door | user | deb | pip_path | pip_wheel | pip_git | pip_refused) "$kind" ;;
    *) fail "no kind '$kind': use front_door, user, cmake, deb, pip_path, pip_wheel, pip_git or pip_refused" ;;
    esac
    echo "$kind: passed"
done
