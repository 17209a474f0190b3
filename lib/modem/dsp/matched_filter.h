// SPDX-License-Identifier: GPL-3.0-or-later
// From samples to points, which are the matched filter's output at two a symbol, and on to symbols.
#pragma once

#include "modem/formats/format_1.h"

#include <array>
#include <vector>

namespace fastpolar::link {

using Points = std::vector<Complex>;

/// The signal reaches this far on each side of its carrier, in cycles a symbol.
inline constexpr double kHalfWidth = 0.675;
/// Minus the second derivative of a filtered pulse at its peak, with time in symbols.
inline constexpr double kPeakCurvature = 3.52;
/// `read_symbols` looks at this many points on each side.
inline constexpr int kInterpolatorReach = 4;

/// The pulse after the matched filter, `t` symbols from its centre.
double filtered_pulse(double t);
/// The pulse's spectrum, at a frequency in cycles a symbol.
double pulse_gain(double frequency);

/// Turns each value by so many radians more than the one before.
void turn(Complex* values, int count, double radians);

class MatchedFilter
{
public:
    static constexpr int kReach = 6; ///< In symbols.

    explicit MatchedFilter(int samples_per_symbol);

    /// The first point is centred on the first sample. Reads `kReach + 1` symbols beyond each end.
    void apply(const Complex* samples, int symbols, Complex* points) const;

private:
    int d_samples_per_symbol;
    /// For even and odd points. Each tap stands twice, to meet both parts of a sample.
    std::array<std::vector<float>, 2> d_taps;
};

/// Reads `count` symbols, the first at `position`. `slopes`, unless null, gets their derivatives
/// per symbol.
void read_symbols(
    const Complex* points, double position, int count, Complex* values, Complex* slopes);

/// Filters with no delay, by an odd number of taps.
Points convolved(const Points& points, const Points& taps);

} // namespace fastpolar::link
