// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channeliser.h"

#include <vector>

namespace fastpolar::modem {

/// Finds where in a wide band BPSK signals have their carriers. Squaring such a signal removes its
/// modulation, and leaves a spectral line at twice the carrier's frequency.
class CoarseFrequencyEstimator
{
public:
    /// `search_range` is in cycles a symbol. A burst of `burst_symbols` and of this `code_rate`
    /// says how weak a line is still worth trying.
    CoarseFrequencyEstimator(int window_symbols,
                             double search_range,
                             int burst_symbols,
                             double code_rate);

    /// The carriers' bins in the stream's next window, the likeliest first.
    std::vector<int> carriers(const Channeliser& window);

private:
    struct Line {
        float strength; ///< Its power over the mean power of a bin.
        int bin;        ///< Of the carrier.
    };

    void add_lines(int band, int lag, float threshold);
    std::vector<int> ranked_carriers(const Channeliser& window);

    const int d_window_symbols;
    const int d_range_bins;
    const int d_band_spacing; ///< In bins.
    const int d_outer_band;   ///< Bands are numbered from minus this to this.
    const float d_threshold;

    Fft d_fft;
    std::vector<float> d_gains;
    std::vector<Samples> d_bands;
    std::vector<Line> d_lines;
    int d_multipath_delay = 0;
};

} // namespace fastpolar::modem
