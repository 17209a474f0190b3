// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>

namespace fastpolar {

/// Releases the GIL for a scope. Use it in place of `pybind11::gil_scoped_release`.
///
/// When a daemon thread asks for the GIL after the interpreter has begun to exit, Python before
/// 3.14 ends that thread by unwinding its stack. That aborts the process if it starts in a
/// destructor, and would otherwise free Python objects without the GIL. So the thread is parked
/// here until the process ends, as Python 3.14 does itself.
class ReleasedGil
{
public:
    ReleasedGil() : d_state(PyEval_SaveThread()) {}
    ReleasedGil(const ReleasedGil&) = delete;
    ReleasedGil& operator=(const ReleasedGil&) = delete;

    ~ReleasedGil()
    {
        try {
            PyEval_RestoreThread(d_state);
        } catch (...) {
            for (;;) {
                std::this_thread::sleep_for(std::chrono::hours(1));
            }
        }
    }

private:
    PyThreadState* d_state;
};

} // namespace fastpolar
