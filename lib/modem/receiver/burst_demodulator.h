// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/detect/preamble_detector.h"
#include "modem/dsp/matched_filter.h"
#include "modem/dsp/sample_history.h"
#include "modem/formats/format_1.h"
#include "modem/frontend/tone_canceller.h"
#include "modem/sync/preamble_fit.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace fastpolar::link {

/// One way of reading a burst.
struct Reading {
    std::vector<Complex> symbols;
    double sample = 0;    ///< Of the first symbol's centre.
    double frequency = 0; ///< Cycles a symbol.
    float noise = 0;      ///< The variance of a symbol's real part.
    float doubt = 1;      ///< The mean variance of a coded bit's sign, given its symbol.
    bool equalised = false;
};

/// From a sighted burst's samples to its symbols. Where the plain reading leaves doubt, each remedy
/// that the samples call for is tried, and the clearest reading kept. The code plays no part in
/// that choice, so the CRC is still tried only once.
class BurstReader
{
public:
    /// `rate` is payload bits a coded bit.
    BurstReader(const AirFormat& format, double rate);

    /// The samples that `read` uses lie from `first_sample` up to `end_sample`.
    std::int64_t first_sample(double sighted) const;
    std::int64_t end_sample(double sighted) const;

    std::optional<Reading> read(const History& history, const Sighting& sighting);

private:
    Points tuned();
    void try_narrow_remedies(const Points& points);
    void try_weighting(const Points& points, const std::optional<Points>& taps);
    void try_points(Points points, const Points& pulse);
    void offer(std::vector<Complex> symbols,
               std::vector<float> strengths,
               const Acquisition& start,
               double frequency,
               bool equalised);
    bool clear() const { return d_best && d_best->doubt < d_harmless_doubt; }

    const AirFormat& d_format;
    const float d_harmless_doubt;
    const int d_symbols; ///< That are filtered, with both margins.
    const MatchedFilter d_filter;
    Points d_pulse;
    Interference d_interference;

    Sighting d_sighting;
    std::vector<Complex> d_samples;
    std::vector<Complex> d_turned;
    Span d_held; ///< The points that have samples behind them.
    std::optional<Reading> d_best;
};

} // namespace fastpolar::link
