// SPDX-License-Identifier: GPL-3.0-or-later
#include "oscillator.h"

#include "vectors.h"

#include <algorithm>
#include <array>

namespace fastpolar::modem {

FASTPOLAR_HOT void shift_frequency(Complex* values, int count, double radians)
{
    // Only the phase of each run's start accumulates, and it does so in double precision.
    constexpr int kRun = 64;
    std::array<Complex, kRun> run;
    const std::complex<double> step = std::polar(1.0, radians);
    std::complex<double> phasor = 1;
    for (Complex& each : run) {
        each = Complex(phasor);
        phasor *= step;
    }
    std::complex<double> start = 1;
    for (int first = 0; first < count; first += kRun, start *= phasor) {
        const Complex factor(start);
        const int length = std::min(kRun, count - first);
        for (int i = 0; i < length; ++i) {
            values[first + i] = times(values[first + i], times(factor, run[i]));
        }
    }
}

void sweep_frequency(Complex* values, int count, double radians, double centre)
{
    const std::complex<double> change = std::polar(1.0, radians);
    std::complex<double> step = std::polar(1.0, radians * (0.5 - centre));
    std::complex<double> phasor = std::polar(1.0, radians * centre * centre / 2);
    for (int i = 0; i < count; ++i, phasor *= step, step *= change) {
        values[i] = times(values[i], Complex(phasor));
    }
}

} // namespace fastpolar::modem
