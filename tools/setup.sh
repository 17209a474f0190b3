# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# Set-up steps for ./gr-fastpolar, which defines $root and $build. All output goes to stderr.
# macOS has bash 3.2, which lacks `mapfile`, takes an empty array for an unset one, and needs a
# regular expression with groups to be in a variable.
: "${root:?}" "${build:?}"

say() { echo "gr-fastpolar: $*" >&2; }
die() { say "$@"; exit 1; }

log=$build/setup.log

start_log() {
    mkdir -p "$build" || die "cannot create $build; set FASTPOLAR_BUILD_DIR to a writable folder"
    # One log for each run, however many steps start it.
    [[ -n ${log_started:-} ]] || : >"$log"
    log_started=yes
}

die_with_log() {
    local lines
    lines=$(grep -c '' "$log") || true
    sed -n "$((lines > 40 ? lines - 39 : 1)),\$p" "$log" >&2
    say "that is the end of $log"
    die "$@"
}

# Adds its input to the log, and draws a bar called $1 if the input tells of any progress.
progress() {
    local line percent drawn=-1 marks='########################################'
    local ninja='^\[([0-9]+)/([0-9]+)\] (Building|Linking)' make='^\[ *([0-9]+)%\] (Building|Linking)'
    local apt_status='^(dl|pm)status:.*:([0-9]+)(\.[0-9]+)?:'
    while IFS= read -r line; do
        if [[ $line =~ $ninja ]]; then
            percent=$((100 * BASH_REMATCH[1] / BASH_REMATCH[2]))
        elif [[ $line =~ $make ]]; then
            percent=${BASH_REMATCH[1]}
        elif [[ $line =~ $apt_status ]]; then
            # Half the bar is for downloading.
            percent=$((BASH_REMATCH[2] / 2))
            [[ ${BASH_REMATCH[1]} == dl ]] || percent=$((percent + 50))
            line=
        else
            percent=
        fi
        [[ -z $line ]] || printf '%s\n' "$line" >>"$log"
        [[ -n $percent ]] || continue
        ((drawn >= 0)) || { printf 'gr-fastpolar: %s ' "$1" >&2 && drawn=0; }
        if [[ -t 2 ]]; then
            printf '\rgr-fastpolar: %s [%-40s] %3d%%' "$1" "${marks:0:percent * 2 / 5}" "$percent" >&2
        elif ((percent * 2 / 5 > drawn)); then
            printf '%s' "${marks:drawn:percent * 2 / 5 - drawn}" >&2
            drawn=$((percent * 2 / 5))
        fi
    done
    ((drawn < 0)) || echo >&2
}

# Without a build there is no parser to ask, but there is the command's docstring.
describe() {
    local text
    text=$(<"$root/python/fastpolar/cli/commands/$1.py")
    text=${text#*'"""'}
    printf 'usage: gr-fastpolar %s [ARGUMENT...]\n\n%s\n\n' "$1" "${text%%'"""'*}"
    echo "The options are listed once the module is built, as by \`./gr-fastpolar demo\`."
}

usage() {
    local module
    printf 'usage: gr-fastpolar COMMAND [ARGUMENT...]\n\n'
    for module in "$root"/python/fastpolar/cli/commands/[!_]*.py; do
        printf '  %-11s %s\n' "$(basename "$module" .py)" \
            "$(sed -n '/^"""/{s/"""//g;p;q;}' "$module")"
    done
}

# Prints the packages that the file $1 lists for any of the commands that follow, one a line.
packages_for() {
    local list=$root/$1 architecture who packages name wanted
    shift
    architecture=$(dpkg --print-architecture 2>/dev/null) || architecture=unknown
    while IFS=: read -r who packages; do
        [[ $who == \#* ]] && continue
        for name in $who; do
            for wanted in all "$@"; do
                [[ ${name%@"$architecture"} != "$wanted" ]] || tr -s ' ' '\n' <<<"${packages# }"
            done
        done
    done <"$list" | sort -u
}

uses_apt() {
    [[ ${FASTPOLAR_SKIP_APT:-0} == 0 && -z ${CONDA_PREFIX:-} ]] &&
        command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

# Prints, on one line, the packages for these commands that the active conda environment lacks.
missing_conda_packages() {
    local choices name record missing=
    while read -r choices; do
        while read -r name; do
            # shellcheck disable=SC2231 # A name may be a pattern.
            for record in "$CONDA_PREFIX"/conda-meta/$name-[0-9]*.json; do
                [[ ! -f $record ]] || continue 3
            done
        done < <(tr '|' '\n' <<<"$choices")
        missing="$missing ${choices%%|*}"
    done < <(packages_for packaging/conda/packages.txt "$@")
    echo "${missing# }"
}

# An environment is its owner's to change, so nothing is installed in it.
check_conda_packages() {
    local missing
    missing=$(missing_conda_packages "$@")
    [[ -n $missing ]] || return 0
    say "the conda environment $CONDA_PREFIX lacks packages. Install them with"
    say "    conda install -c conda-forge $missing"
    # What only one command uses may have come from pip, and the command says so if not.
    [[ -z $(missing_conda_packages) ]] ||
        die "or run \`conda deactivate\` to use the system's GNU Radio, or set FASTPOLAR_SKIP_APT=1 to go without"
}

install_packages() {
    if [[ -n ${CONDA_PREFIX:-} && ${FASTPOLAR_SKIP_APT:-0} == 0 ]]; then
        check_conda_packages "$@"
    fi
    uses_apt || return 0
    local wanted missing answer as_root=()
    read -r -a wanted <<<"$(packages_for packages.txt "$@" | tr '\n' ' ')"
    read -r -a missing <<<"$(
        dpkg-query -W -f '${db:Status-Status} ${Package}\n' "${wanted[@]}" 2>/dev/null |
            sed -n 's/^installed //p' | sort -u | comm -13 - <(printf '%s\n' "${wanted[@]}") |
            tr '\n' ' '
    )"
    [[ -n ${missing[0]:-} ]] || return 0

    local by_hand="apt-get install --no-install-recommends ${missing[*]}"
    say "these packages are missing: ${missing[*]}"
    if [[ -t 0 && -t 2 ]]; then
        read -r -p "Install them with apt-get? [Y/n] " answer || answer=n
        [[ -z $answer || $answer == [Yy]* ]] ||
            die "nothing installed. Run 'sudo $by_hand', or set FASTPOLAR_SKIP_APT=1 to go without"
    fi
    if (($(id -u) != 0)); then
        command -v sudo >/dev/null || die "sudo is not available. Run as root: $by_hand"
        as_root=(sudo)
    fi
    # apt hides its status descriptor from the packages' scripts, so that must not be their stdout.
    # It is opened inside sudo, which would close it.
    local apt=(${as_root[@]+"${as_root[@]}"} sh -c 'exec "$@" 3>&1' sh env DEBIAN_FRONTEND=noninteractive
        apt-get -q -o DPkg::Lock::Timeout=300)
    start_log
    say "Updating the package lists (details go to $log)"
    # One unreachable third-party source need not stop the installation.
    "${apt[@]}" update </dev/null >>"$log" 2>&1 ||
        say "apt-get update failed; trying the lists already here"
    "${apt[@]}" -o APT::Status-Fd=3 -o Dpkg::Use-Pty=0 \
        install -y --no-install-recommends "${missing[@]}" </dev/null 2>&1 | progress Installing ||
        die_with_log "could not install the packages. Run as root: $by_hand"
}

cached() { sed -n "s/^$1:[A-Z]*=//p" "$build/CMakeCache.txt" 2>/dev/null || true; }

cpu_features() { grep -m1 '^flags' /proc/cpuinfo 2>/dev/null || true; }

# A checkout starts with the kernel for its own CPU. Once the others are built, they stay.
needs_every_instruction_set() {
    [[ $1 == test || $1 == install || $1 == deb || -n ${FASTPOLAR_SIMD:-} ]] ||
        # The folder has moved to another machine, or is shared with one.
        [[ -s $build/configured && $(<"$build/configured") != "$(cpu_features)" ]]
}

# Prints the megabytes that are free, within a container's limit. Prints nothing if unknown.
free_megabytes() {
    local free limit
    free=$(sed -n 's/^MemAvailable: *\([0-9]*\) kB/\1/p' /proc/meminfo 2>/dev/null) || true
    if [[ -n $free ]]; then
        free=$((free >> 10))
    elif free=$(sysctl -n hw.memsize 2>/dev/null); then
        # macOS keeps little memory free, so count on half of what there is.
        free=$((free >> 21))
    fi
    limit=$(cat /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes 2>/dev/null) || true
    if [[ $limit =~ ^[0-9]+$ ]] && (((limit >> 20) < ${free:-0})); then
        free=$((limit >> 20))
    fi
    echo "$free"
}

# One job for each core, as far as the memory goes.
compiler_jobs() {
    local megabytes_per_job=900 jobs free
    jobs=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
    free=$(free_megabytes)
    if [[ -n $free ]] && ((free / megabytes_per_job < jobs)); then
        jobs=$((free / megabytes_per_job))
    fi
    echo $((jobs > 0 ? jobs : 1))
}

configure() {
    local command=$1
    shift
    set -- --no-warn-unused-cli -S "$root" -B "$build" "-DFASTPOLAR_CONDA_PREFIX:INTERNAL=${CONDA_PREFIX:-}" "$@"
    [[ -f $build/CMakeCache.txt ]] || ! command -v ninja >/dev/null || set -- "$@" -G Ninja
    [[ -z ${CONDA_PREFIX:-} ]] || set -- "$@" "-DPYTHON_EXECUTABLE:FILEPATH=$CONDA_PREFIX/bin/python"
    say "Configuring in $build"
    rm -f "$build/configured"
    if cmake "$@" >>"$log" 2>&1; then
        cpu_features >"$build/configured"
        return
    fi
    if uses_apt || [[ -n ${CONDA_PREFIX:-} ]]; then
        die_with_log "CMake failed"
    fi
    die_with_log "CMake failed. Install your system's equivalents of these Debian packages:" \
        "$(packages_for packages.txt "$command" | tr '\n' ' ')"
}

# Builds what changed, and says nothing if nothing did.
build_module() (
    local command=$1 target=fastpolar-python home environment settings=()
    start_log
    # Two commands may start at once, as in a pipe.
    exec 9>"$build/lock"
    ! command -v flock >/dev/null || flock 9

    home=$(cached CMAKE_HOME_DIRECTORY)
    environment=$(cached FASTPOLAR_CONDA_PREFIX)
    if [[ -n $home && (! $home -ef $root || $environment != "${CONDA_PREFIX:-}") ]]; then
        say "$build was configured for $home${environment:+ in $environment}; starting again"
        rm -rf "$build"/{CMakeCache.txt,CMakeFiles,configured,python/gnuradio/fastpolar}
    fi
    [[ -f $build/CMakeCache.txt ]] || settings+=(-DFASTPOLAR_THIS_CPU_ONLY=ON)
    if needs_every_instruction_set "$command" && [[ $(cached FASTPOLAR_THIS_CPU_ONLY) != OFF ]]; then
        settings=(-DFASTPOLAR_THIS_CPU_ONLY=OFF)
    fi
    if [[ $command == test || $command == lint ]]; then
        [[ $command == lint ]] || target=all
        [[ $(cached FASTPOLAR_BUILD_TESTS) == ON ]] || settings+=(-DFASTPOLAR_BUILD_TESTS=ON)
    fi
    if [[ ! -f $build/configured || -n ${settings[0]:-} ]]; then
        configure "$command" ${settings[@]+"${settings[@]}"}
    fi

    cmake --build "$build" --target "$target" \
        --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(compiler_jobs)}" </dev/null 2>&1 |
        progress Building || die_with_log "the build failed"
)
