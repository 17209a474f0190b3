#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-3.0-or-later
# `check_installations.sh [KIND...]` really installs the last commit in each way, then uses it with
# the sources and the build gone. Run it as root. /usr, /etc and /var are overlaid in a private
# mount namespace, so the machine is left as it was. With ccache, only the first build is slow.
#
# The conda kinds need conda, mamba or micromamba. The numpy kinds try each interpreter that
# $PYTHONS lists, the first with NumPy 1.
# Each kind that changes the environment is a subshell, so that the change ends with it.
# shellcheck disable=SC2030,SC2031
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
kinds=(front_door user cmake deb core pip_path pip_wheel pip_git pip_refused)
kinds+=(numpy_git numpy_wheel conda conda_package)
(($#)) || set -- "${kinds[@]}"
conda=$(type -P micromamba mamba conda "${CONDA_EXE:-}" | sed -n 1p) || true
read -r -a pythons <<<"${PYTHONS:-/usr/bin/python3}"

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
unset PYTHONPATH GRC_BLOCKS_PATH FASTPOLAR_BUILD_DIR CONDA_PREFIX
# Builds in folders of the same depth share the compiler cache.
export CCACHE_DIR=${CCACHE_DIR:-$HOME/.cache/ccache} CCACHE_BASEDIR=$scratch
export SKBUILD_BUILD_DIR=build-wheel CMAKE_GENERATOR=Ninja TMPDIR=$scratch/tmp
! command -v ccache >/dev/null || export CMAKE_CXX_COMPILER_LAUNCHER=ccache
export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin QT_QPA_PLATFORM=offscreen

fail() { echo "FAILED: $*" >&2; exit 1; }
quietly() { "$@" >"$scratch/log" 2>&1 || { cat "$scratch/log" >&2; fail "$*"; }; }
# Runs tests, and shows their count.
counted() { quietly "$@" && tail -n 1 "$scratch/log"; }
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
    grep -q "^ok  *Module .* $sources/build" "$scratch/log" || fail "the installed module won"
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

# The C++ library alone.
core() {
    quietly cmake -S "$sources/lib/core" -B "$sources/build-core"
    quietly cmake --build "$sources/build-core"
    quietly cmake --install "$sources/build-core" --prefix "$scratch/core"
    quietly cmake -S "$root/examples/cpp" -B cpp -DCMAKE_PREFIX_PATH="$scratch/core"
    quietly cmake --build cpp
    quietly cpp/round_trip
    ! grep gnuradio <(ldd cpp/round_trip; find "$scratch/core") || fail "that is GNU Radio's"
    rm -r cpp "$scratch/core"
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

# The distribution without GNU Radio, in venvs that see nothing of the system's Python.
numpy_git() (
    export SKBUILD_BUILD_DIR=../../build-wheel
    quietly "${pythons[0]}" -m venv --clear "$scratch/venv"
    quietly "$scratch/venv/bin/pip" install "git+file://$sources#subdirectory=packaging/pip"
    quietly "$scratch/venv/bin/fastpolar" cells --demo
    quietly "$scratch/venv/bin/fastpolar" simulate -n 128 -k 48 --ebn0 2 --max-frames 2000
    quietly "$scratch/venv/bin/pip" uninstall -y fastpolar
    is_gone "$scratch/venv"
)

numpy_wheel() (
    export SKBUILD_BUILD_DIR=../../build-wheel
    local python bin=$scratch/venv/bin numpy='numpy<2'
    for python in "${pythons[@]}"; do
        rm -rf wheels "$sources/build-wheel"
        quietly "$python" -m venv --clear "$scratch/venv"
        quietly "$bin/pip" install auditwheel patchelf
        quietly "$bin/pip" wheel --no-deps --wheel-dir wheels "$sources/packaging/pip"
        PATH=$bin:$PATH quietly auditwheel repair --wheel-dir wheels/repaired wheels/*.whl
        # No compiler is on this PATH.
        PATH=$bin quietly pip install --no-compile --only-binary :all: wheels/repaired/*.whl "$numpy" \
            distributed hypothesis matplotlib pytest tqdm
        ! "$bin/python" -c 'import gnuradio' 2>/dev/null || fail "the venv sees GNU Radio"
        ls wheels/repaired
        counted "$bin/pytest" -m 'not full' "$sources"/tests/{code,decoding,nr,plan,simulation}
        numpy=numpy
    done
)

# Makes the environment $1 from the arguments that follow.
new_environment() {
    [[ -n $conda ]] || fail "there is no conda, mamba or micromamba"
    local prefix=$1 verb=create
    shift
    [[ $1 != --file ]] || verb="env create"
    # shellcheck disable=SC2086
    quietly "$conda" $verb --yes --prefix "$prefix" "$@"
}

activate() {
    export CONDA_PREFIX=$1 PATH=$1/bin:$PATH
    local script
    set +u
    for script in "$1"/etc/conda/activate.d/*.sh; do
        # shellcheck source=/dev/null
        [[ ! -f $script ]] || source "$script" >/dev/null
    done
    set -u
}

in_conda() (
    new_environment "$scratch/conda" --file "$sources/packaging/conda/environment.yml"
    activate "$scratch/conda"
    quietly at_home "$sources/gr-fastpolar" install
    [[ $(command -v gr-fastpolar) == "$CONDA_PREFIX"/* ]] || fail "it was installed elsewhere"
    use_it
    checkout_wins
    counted at_home "$sources/gr-fastpolar" test
    quietly gr-fastpolar uninstall
    is_gone "$CONDA_PREFIX"
    rm -r "$CONDA_PREFIX"
)

conda_package() (
    local channels=(--override-channels --channel conda-forge)
    new_environment "$scratch/builder" "${channels[@]}" rattler-build
    quietly "$scratch/builder/bin/rattler-build" build --recipe "$sources/packaging/conda" \
        --output-dir "$scratch/channel" --no-build-id --env-isolation none
    new_environment "$scratch/conda" --channel "file://$scratch/channel" "${channels[@]}" gr-fastpolar
    activate "$scratch/conda"
    use_it -DCMAKE_PREFIX_PATH="$CONDA_PREFIX"
    ! gr-fastpolar uninstall 2>/dev/null || fail "uninstall removed conda's files"
    rm -r "$scratch"/{builder,channel,conda}
)

for kind in "$@"; do
    [[ " ${kinds[*]} " == *" $kind "* ]] || fail "no kind '$kind': use one of ${kinds[*]}"
done
for kind in "$@"; do
    # Functions called cmake and conda would hide the programs.
    case $kind in
    cmake) cmake_by_hand ;;
    conda) in_conda ;;
    *) "$kind" ;;
    esac
    echo "$kind: passed"
done
