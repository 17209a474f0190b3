// SPDX-License-Identifier: GPL-3.0-or-later
#include "fft.h"

#include <mutex>
#include <new>

namespace fastpolar::modem {
namespace {

std::mutex own_planner_mutex;
void lock_planner() { own_planner_mutex.lock(); }
void unlock_planner() { own_planner_mutex.unlock(); }
Fft::PlannerLock planner_lock{ lock_planner, unlock_planner };

} // namespace

void Fft::share_planner_lock(PlannerLock lock) { planner_lock = lock; }

Fft::Fft(int size) : d_size(size), d_in(fftwf_alloc_complex(2 * size))
{
    if (d_in == nullptr) {
        throw std::bad_alloc();
    }
    d_out = d_in + size;
    const std::scoped_lock lock(planner_lock);
    d_forward = fftwf_plan_dft_1d(size, d_in, d_out, FFTW_FORWARD, FFTW_ESTIMATE);
    d_inverse = fftwf_plan_dft_1d(size, d_in, d_out, FFTW_BACKWARD, FFTW_ESTIMATE);
}

Fft::~Fft()
{
    const std::scoped_lock lock(planner_lock);
    fftwf_destroy_plan(d_forward);
    fftwf_destroy_plan(d_inverse);
    fftwf_free(d_in);
}

} // namespace fastpolar::modem
