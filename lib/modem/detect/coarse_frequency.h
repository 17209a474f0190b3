// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channeliser.h"
#include "search_plan.h"

#include <vector>

namespace fastpolar::modem {

/// Finds where in a wide band BPSK signals have their carriers. Squaring such a signal removes its
/// modulation, and leaves a spectral line at twice the carrier's frequency.
class CoarseFrequencyEstimator
{
public:
    /// In bins, the likeliest first.
    struct Carriers {
        std::vector<int> steady;
        /// Those whose line shows only in a short part of the window, at their frequency there.
        std::vector<int> drifting;
    };

    /// `search_range` is in cycles a symbol.
    CoarseFrequencyEstimator(const SearchPlan& plan, double search_range);

    /// For the stream's next window.
    Carriers carriers(const Channeliser& window);

private:
    struct Line {
        float strength; ///< Its power over the mean power of a bin.
        int bin;        ///< Of the carrier.
    };

    float add_lines(int band, int lag, float threshold);
    void add_drifting_carriers(int band, float steady_strength, std::vector<int>& bins);
    std::vector<int> ranked_carriers(const Channeliser& window);

    const Span d_preambles; ///< The half symbols in which the preambles of a window lie.
    const int d_window_symbols;
    const int d_range_bins;
    const int d_band_spacing; ///< In bins.
    const int d_outer_band;   ///< Bands are numbered from minus this to this.
    const float d_threshold;
    const bool d_expects_multipath;

    Fft d_fft;
    Fft d_segment_fft;
    std::vector<float> d_gains;
    std::vector<Samples> d_bands;
    std::vector<Line> d_lines;
    int d_multipath_delay = 0;
};

} // namespace fastpolar::modem
