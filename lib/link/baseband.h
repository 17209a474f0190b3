// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air_format.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace fastpolar::link {

/// The recent output of the matched filter, at two points a symbol. Point m is centred on input
/// sample m * samples_per_symbol / 2. The input is taken to be silent before its first sample.
class Baseband
{
public:
    static constexpr std::int64_t kFirstPoint = -64;
    /// Interpolation reads this many points on each side.
    static constexpr int kReach = 4;
    /// The filter's delay in symbols.
    static constexpr int kDelay = 6;
    /// Minus the second derivative of a filtered pulse at its peak, with time in symbols.
    static constexpr double kPeakCurvature = 3.52;

    explicit Baseband(int samples_per_symbol);

    /// A value that is not finite, or whose square might not be, counts as silence.
    void push(const Complex* samples, std::size_t count);
    void forget_before(std::int64_t point);

    /// One past the newest point.
    std::int64_t end() const { return d_first_point + static_cast<std::int64_t>(d_points.size()); }
    const Complex* at(std::int64_t point) const { return &d_points[point - d_first_point]; }

    /// Reads `count` symbols, the first `offset` points after `point`. `slopes`, unless null, gets
    /// their derivatives per symbol.
    void read(std::int64_t point, double offset, int count, Complex* values, Complex* slopes) const;

private:
    std::int64_t newest_sample(std::int64_t point) const;

    int d_samples_per_symbol;
    /// For even and odd points. Each tap stands twice, to meet both parts of a sample.
    std::array<std::vector<float>, 2> d_taps;
    std::vector<Complex> d_samples;
    std::int64_t d_first_sample;
    std::vector<Complex> d_points;
    std::int64_t d_first_point = kFirstPoint;
};

} // namespace fastpolar::link
