// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "channeliser.h"
#include "coarse_frequency.h"
#include "detection.h"
#include "modem/dsp/sample_history.h"
#include "modem/frontend/front_end.h"
#include "modem/frontend/pulse_suppressor.h"
#include "preamble_correlator.h"
#include "search_plan.h"

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace fastpolar::modem {

/// Looks for preambles in one window of the stream after another. Correlating at every frequency
/// would take too long, so it tries three kinds: those near the centre, those near the last
/// packet's, and those that the coarse frequency estimator suggests.
class PreambleDetector
{
public:
    struct Carrier {
        double frequency;  ///< In cycles a symbol.
        double drift = 0;  ///< Its change in each symbol.
        double sample = 0; ///< At which it had that frequency.
    };

    /// `layout` gives the preamble, and must outlive this. `search_range` is the largest frequency
    /// offset, in cycles a symbol.
    PreambleDetector(const BurstLayout& layout,
                     const SearchPlan& plan,
                     int samples_per_symbol,
                     double search_range);

    /// The next window needs the samples before this one.
    std::int64_t needed() const { return d_first_sample + d_wide.size(); }
    /// Nothing will be detected before this sample any more.
    std::int64_t settled() const;

    /// One preamble may be detected several times, in this window and in others.
    std::vector<Detection> search_next_window(const SampleHistory& history);
    /// Says where a packet was received.
    void expect(const Carrier& carrier) { d_expected = carrier; }

private:
    /// The frequencies at most `steps` steps from a bin.
    struct Channel {
        int bin;
        int steps;
    };
    struct Window {
        std::int64_t first_sample;
        Channeliser channeliser;
        std::vector<Channel> tried;
    };

    void search(Span valid, std::vector<Detection>& found);
    Channel expected_channel() const;
    void try_suggested_carriers(std::vector<Detection>& found);
    bool was_tried(const Window& window, Channel channel) const;
    bool try_channel(Window& window, Channel channel, std::vector<Detection>& found);

    const BurstLayout& d_layout;
    const SearchPlan d_plan;
    const int d_samples_per_symbol;
    const double d_search_range;

    FrontEnd d_front_end;
    PulseSuppressor d_pulse_suppressor;
    CoarseFrequencyEstimator d_coarse_frequency;
    PreambleCorrelator d_correlator;
    Fft d_wide;
    Fft d_narrow;
    std::vector<float> d_matched_gains;
    Samples d_filtered;

    std::deque<Window> d_windows; ///< The newest first.
    std::int64_t d_first_sample;
    std::optional<Carrier> d_expected;
};

} // namespace fastpolar::modem
