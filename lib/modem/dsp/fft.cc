// SPDX-License-Identifier: GPL-3.0-or-later
#include "fft.h"

#include <gnuradio/fft/fft.h>

#include <mutex>
#include <new>

namespace fastpolar::link {

Fft::Fft(int size) : d_size(size), d_in(fftwf_alloc_complex(2 * size))
{
    if (d_in == nullptr) {
        throw std::bad_alloc();
    }
    d_out = d_in + size;
    const std::scoped_lock lock(gr::fft::planner::mutex());
    d_forward = fftwf_plan_dft_1d(size, d_in, d_out, FFTW_FORWARD, FFTW_ESTIMATE);
    d_inverse = fftwf_plan_dft_1d(size, d_in, d_out, FFTW_BACKWARD, FFTW_ESTIMATE);
}

Fft::~Fft()
{
    const std::scoped_lock lock(gr::fft::planner::mutex());
    fftwf_destroy_plan(d_forward);
    fftwf_destroy_plan(d_inverse);
    fftwf_free(d_in);
}

} // namespace fastpolar::link
