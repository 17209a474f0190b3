// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "attempts.h"
#include "burst_trace.h"
#include "modem/dsp/matched_filter.h"
#include "modem/dsp/sample_history.h"
#include "modem/formats/burst_layout.h"
#include "modem/frontend/front_end.h"
#include "modem/frontend/pulse_suppressor.h"
#include "modem/frontend/tone_canceller.h"
#include "modem/sync/synchroniser.h"

#include <cstdint>
#include <optional>

namespace fastpolar::modem {

/// From a detected burst's raw samples to its half-symbol samples, with the interference
/// cancellation that an attempt asks for.
class BurstFilter
{
public:
    /// The index of the half-symbol sample at the detection's nearest whole sample.
    static constexpr int kFirstSymbol = 2 * Synchroniser::kLead;

    struct Output {
        Samples filtered;
        Samples pulse;    ///< What one symbol leaves in `filtered`.
        double drift = 0; ///< That was removed, in cycles a symbol for each symbol.
    };

    explicit BurstFilter(int samples_per_symbol);

    /// `load` uses the samples from `first_sample` up to `end_sample`.
    std::int64_t first_sample(double detected) const;
    std::int64_t end_sample(double detected, const BurstLayout& layout) const;

    /// Takes a burst, and returns false if the stream holds too little of it.
    bool load(const SampleHistory& history,
              const Detection& detection,
              const BurstLayout& layout,
              BurstTrace* trace);

    /// Gives nothing if one of the steps has nothing to do. Calls follow the order of `kAttempts`.
    std::optional<Output> filter(unsigned steps);

private:
    void apply_matched_filter();
    bool suppress_pulses();
    std::optional<Output> remove_drift();

    const int d_samples_per_symbol;
    FrontEnd d_front_end;
    PulseSuppressor d_pulse_suppressor;
    MatchedFilter d_matched_filter;
    ToneCanceller d_tone_canceller;
    Samples d_pulse;

    const BurstLayout* d_layout = nullptr;
    double d_frequency = 0;
    Samples d_samples;
    Span d_valid_samples;
    std::optional<bool> d_has_pulses; ///< Known once an attempt has asked.
    Samples d_shifted;
    Samples d_filtered;
    Span d_valid; ///< The part of `d_filtered` that has samples behind it.
    BurstSpectrum d_spectrum;
    std::optional<Samples> d_cancelled;
};

} // namespace fastpolar::modem
