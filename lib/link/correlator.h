// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air_format.h"

#include <array>
#include <vector>

namespace fastpolar::link {

/// The frequencies at which a preamble is tried: `step` times -`bins` to `bins`.
struct FrequencyGrid {
    /// `range` is in cycles a symbol.
    FrequencyGrid(int preamble_symbols, double range);

    double step; ///< Radians a symbol.
    int bins;
    /// So many symbols turn too little at any of these frequencies to need derotating apart.
    int segment;
};

/// Correlates the preamble with a tile of neighbouring lags, at every frequency of a grid. Most
/// of the receiver's time goes here.
class Correlator
{
public:
    static constexpr int kTile = 16;
    using Tile = std::array<float, kTile>;

    Correlator(const AirFormat& format, const FrequencyGrid& grid);

    /// Each lag's largest squared correlation. The inputs hold two points a symbol.
    Tile best(const float* real, const float* imag);

private:
    struct alignas(32) Segment {
        Tile real;
        Tile imag;
    };

    template <class Vector>
    void sum_segments(const float* real, const float* imag);
    template <class Vector>
    Tile best_frequency() const;
    Tile best_with_avx2(const float* real, const float* imag);

    FrequencyGrid d_grid;
    bool d_avx2;
    std::vector<float> d_preamble;
    /// Each bin's turn at each segment of the preamble's second half.
    std::vector<Complex> d_turns;
    std::vector<Segment> d_segments;
};

} // namespace fastpolar::link
