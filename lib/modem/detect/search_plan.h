// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/formats/burst_layout.h"

namespace fastpolar::modem {

/// The sizes and thresholds of the preamble search. Lengths are in symbols.
struct SearchPlan {
    /// For the shortest and the weakest burst that is to be found.
    SearchPlan(int preamble_symbols, int burst_symbols, int coded_bits, double code_rate);
    explicit SearchPlan(const BurstLayout& layout);

    int preamble_symbols;
    int burst_symbols;
    int window;
    int taper;        ///< At each end of a window.
    int hop;          ///< From one window to the next.
    int windows_kept; ///< A carrier that is found in the newest window is tried in so many.
    int step_bins;    ///< Between the frequencies at which the preamble is tried.
    Span lags;        ///< The half symbols of a window at which a preamble may start.
    int lead_in;      ///< The first window starts so long before the stream.

    double statistic_threshold; ///< In nats. A preamble that reaches it is a detection.
    float score_threshold;      ///< The correlator's, which lets those preambles through.
    /// A squared window's line must have this many times the mean power of a bin.
    float line_threshold;
    /// Whether to look for the fainter lines that multipath leaves.
    bool expects_multipath;
};

} // namespace fastpolar::modem
