// SPDX-License-Identifier: GPL-3.0-or-later
#include "interpolator.h"

#include "fir.h"

#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// Delays between two samples for which there are taps. The rest is an error below -40 dB.
constexpr int kFractions = 64;

struct InterpolatorTaps {
    using Doubled = std::array<float, 4 * kInterpolatorHalfLength>;
    Doubled value;
    Doubled slope;
};

double hamming_sinc(double x)
{
    const double sinc = x == 0 ? 1 : std::sin(kPi * x) / (kPi * x);
    return sinc * (0.54 + 0.46 * std::cos(kPi * x / kInterpolatorHalfLength));
}

/// A tap's weight for the delay `x`. The weights of each delay sum to 1.
double tap_weight(int tap, double x)
{
    double sum = 0;
    for (int each = 1 - kInterpolatorHalfLength; each <= kInterpolatorHalfLength; ++each) {
        sum += hamming_sinc(x - each);
    }
    return hamming_sinc(x - tap) / sum;
}

std::vector<InterpolatorTaps> taps_for_every_fraction()
{
    constexpr double kStep = 1e-4; // Of the numerical derivative, in symbols.
    std::vector<InterpolatorTaps> table(kFractions + 1);
    for (int fraction = 0; fraction <= kFractions; ++fraction) {
        for (int i = 0; i < 4 * kInterpolatorHalfLength; ++i) {
            const int tap = i / 2 - (kInterpolatorHalfLength - 1);
            const double x = static_cast<double>(fraction) / kFractions;
            table[fraction].value[i] = tap_weight(tap, x);
            table[fraction].slope[i] =
                (tap_weight(tap, x + kStep) - tap_weight(tap, x - kStep)) / kStep;
        }
    }
    return table;
}

} // namespace

void interpolate_symbols(
    const Complex* filtered, double position, int count, Complex* symbols, Complex* slopes)
{
    static const std::vector<InterpolatorTaps> table = taps_for_every_fraction();
    const double whole = std::floor(position);
    const InterpolatorTaps& taps = table[std::lround((position - whole) * kFractions)];
    const Complex* first = filtered + static_cast<int>(whole) - (kInterpolatorHalfLength - 1);
    filter_with_real_taps(first, 2, taps.value, count, symbols, 1);
    if (slopes != nullptr) {
        filter_with_real_taps(first, 2, taps.slope, count, slopes, 1);
    }
}

} // namespace fastpolar::modem
