// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air_format.h"
#include "baseband.h"
#include "lanes.h"

#include <array>
#include <cstdint>
#include <optional>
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

/// Scores every point as the start of a preamble, at every frequency of a grid. A score is the
/// share of the energy there that the preamble explains, so it ignores level and DC.
class PreambleSearch
{
public:
    PreambleSearch(const AirFormat& format, const FrequencyGrid& grid, float threshold);

    /// The next peak above the threshold, or nothing until more samples come.
    std::optional<std::int64_t> next(const Baseband& baseband);
    /// No later peak lies before this point.
    std::int64_t position() const { return d_point - 1; }

private:
    static constexpr int kTile = 16;

    void score_tile(const Complex* points);
    void load_tile(const Complex* points);
    Lanes best_correlation(int lag);

    struct ComplexLanes {
        Lanes real;
        Lanes imag;
    };

    FrequencyGrid d_grid;
    float d_threshold;
    std::vector<Lanes> d_preamble;
    /// cos and sin of each bin's turn, for each segment in the preamble's second half.
    std::vector<ComplexLanes> d_turns;

    std::vector<float> d_real;
    std::vector<float> d_imag;
    std::vector<ComplexLanes> d_segments;
    std::array<float, kTile> d_energies{};
    std::array<float, kTile> d_scores{};

    std::int64_t d_point = Baseband::kFirstPoint / 2; ///< The next whose score is looked at.
    std::array<float, 2> d_earlier{};                 ///< The two scores before it.
};

} // namespace fastpolar::link
