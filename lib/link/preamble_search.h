// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "air_format.h"
#include "baseband.h"
#include "correlator.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace fastpolar::link {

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
    static constexpr int kTile = Correlator::kTile;

    void score_tile(const Complex* points);
    void load_tile(const Complex* points);

    int d_preamble_symbols;
    float d_threshold;
    Correlator d_correlator;
    std::vector<float> d_real;
    std::vector<float> d_imag;
    Correlator::Tile d_energies{};
    Correlator::Tile d_scores{};

    std::int64_t d_point = Baseband::kFirstPoint / 2; ///< The next whose score is looked at.
    float d_last_score = 0;
    float d_score_before = 0;
};

} // namespace fastpolar::link
