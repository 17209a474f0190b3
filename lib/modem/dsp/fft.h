// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "types.h"

#include <fftw3.h>

namespace fastpolar::modem {

/// Unscaled transforms of one size, from `in()` to `out()`. GNU Radio's own class times many plans
/// and stores the best in the user's home, so it starts slowly and its rounding varies.
class Fft
{
public:
    struct PlannerLock {
        void (*lock)();
        void (*unlock)();
    };

    /// FFTW's planner is not thread-safe. A program that also plans elsewhere names the lock that
    /// it uses there, before it makes the first transform.
    static void share_planner_lock(PlannerLock lock);

    explicit Fft(int size);
    ~Fft();
    Fft(const Fft&) = delete;
    Fft& operator=(const Fft&) = delete;

    int size() const { return d_size; }
    Complex* in() { return reinterpret_cast<Complex*>(d_in); }
    Complex* out() { return reinterpret_cast<Complex*>(d_out); }

    void forward() { fftwf_execute(d_forward); }
    void inverse() { fftwf_execute(d_inverse); }

private:
    int d_size;
    fftwf_complex* d_in;
    fftwf_complex* d_out;
    fftwf_plan d_forward;
    fftwf_plan d_inverse;
};

} // namespace fastpolar::modem
