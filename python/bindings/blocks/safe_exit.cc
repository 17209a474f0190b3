// SPDX-License-Identifier: GPL-3.0-or-later
// Python does not destroy a flowgraph that a daemon thread holds, so its blocks are still running
// when exit() destroys GNU Radio's static objects, and they crash. The process therefore skips the
// static destructors if a block of this module still has a thread.
#include <pybind11/pybind11.h>

#ifdef __GLIBC__

#include <glob.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>

namespace {

/// The scheduler names each thread after its block. Our FEC definitions run in gr-fec's blocks.
bool a_block_is_running()
{
    glob_t threads{};
    glob("/proc/self/task/*/comm", 0, nullptr, &threads);
    bool running = false;
    for (std::size_t i = 0; i < threads.gl_pathc; ++i) {
        std::string name;
        std::ifstream(threads.gl_pathv[i]) >> name;
        running = running || name.rfind("fastpolar_", 0) == 0 || name.rfind("fec_", 0) == 0;
    }
    globfree(&threads);
    return running;
}

void exit_at_once_if_running(int status, void* /*unused*/)
{
    if (a_block_is_running()) {
        std::fflush(nullptr);
        std::_Exit(status);
    }
}

} // namespace

void make_exit_safe()
{
    // Exit handlers run in reverse order, so this one is registered as the last thing Python does.
    Py_AtExit([] { on_exit(exit_at_once_if_running, nullptr); });
}

#else

void make_exit_safe() {} // Only glibc tells an exit handler the status.

#endif
