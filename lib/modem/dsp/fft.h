// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/format_1.h"

#include <fftw3.h>

namespace fastpolar::link {

/// Unscaled transforms of one size, from `in()` to `out()`. GNU Radio's own class times many plans
/// and stores the best in the user's home, so it starts slowly and its rounding varies.
class Fft
{
public:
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

} // namespace fastpolar::link
