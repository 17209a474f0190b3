// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channeliser.h"
#include "modem/dsp/fft.h"
#include "modem/dsp/matched_filter.h"
#include "modem/dsp/sample_history.h"
#include "modem/formats/format_1.h"

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace fastpolar::link {

/// Where a preamble was seen.
struct Sighting {
    double sample = 0;    ///< Of the first symbol's centre.
    double frequency = 0; ///< Cycles a symbol.
    double evidence = 0;
};

/// Looks for preambles, in one window of the stream after another. Trying every frequency would
/// take too long. It tries those near the centre, those near the last packet's, and the few that
/// squaring the window suggests.
class PreambleSearch
{
public:
    /// `range` is in cycles a symbol, and `rate` is payload bits a coded bit.
    PreambleSearch(const AirFormat& format, double range, double rate);

    /// The next window needs the samples before this one.
    std::int64_t needed() const { return d_first_sample + d_wide.size(); }
    /// Nothing will be sighted before this sample any more.
    std::int64_t settled() const;

    std::vector<Sighting> search_next_window(const History& history);
    void expect(double frequency) { d_expected = frequency; }

private:
    /// The frequencies at most `steps` steps from a bin.
    struct Channel {
        int bin;
        int steps;
    };
    struct Peak {
        int lag;
        int step;
        float score;
    };
    struct Window {
        std::int64_t first_sample;
        Survey survey;
        std::vector<Channel> tried;
    };

    void search(Span held, std::vector<Sighting>& found);
    bool try_channel(Window& window, Channel channel, std::vector<Sighting>& found);
    std::vector<Peak> correlate(int steps);

    const AirFormat& d_format;
    const double d_range;
    const double d_least_evidence;
    const float d_least_score;
    const int d_symbols; ///< In a window.
    const int d_taper;   ///< Symbols at each end of a window.
    const int d_hop;     ///< Symbols from one window to the next.
    const int d_step;    ///< Bins between the frequencies that are tried.
    const int d_windows_kept;
    const float d_least_line;
    const Span d_lags; ///< The points of a window at which a preamble is looked for.

    Fft d_wide;
    Fft d_narrow;
    std::vector<float> d_pulse_shape;
    Points d_preamble_spectrum; ///< Conjugated, and twice over.
    Points d_points;
    Points d_points_spectrum;

    std::deque<Window> d_windows;
    std::int64_t d_first_sample;
    std::optional<double> d_expected;
    int d_echo = 0; ///< Each window allows for one of another delay.
};

} // namespace fastpolar::link
