// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_filter.h"
#include "demodulated_burst.h"

#include <optional>

namespace fastpolar::modem {

/// From a detected burst's samples to its symbols, by the attempts of attempts.h.
class BurstDemodulator
{
public:
    explicit BurstDemodulator(int samples_per_symbol);

    const BurstFilter& filter() const { return d_filter; }

    /// Gives nothing if no attempt found a signal. Fills `trace` unless it is null.
    std::optional<DemodulatedBurst> demodulate(const SampleHistory& history,
                                               const Detection& detection,
                                               const BurstLayout& layout,
                                               BurstTrace* trace = nullptr);

private:
    /// One attempt's signal, and what is known of it.
    struct Pass {
        const Attempt& attempt;
        const BurstFilter::Output& signal;
        const std::vector<float>& amplitudes;
        const PreambleFit& fit;
        const Synchroniser& synchroniser;
        bool equalised;
    };

    void make_attempt(const Attempt& attempt, BurstFilter::Output signal);
    void equalise(const Pass& plain);
    void keep_if_better(const Pass& pass, Samples symbols);
    bool is_reliable() const;

    const int d_samples_per_symbol;
    BurstFilter d_filter;

    // These hold during one call of `demodulate`.
    const BurstLayout* d_layout = nullptr;
    Detection d_detection;
    BurstTrace* d_trace = nullptr;
    std::optional<DemodulatedBurst> d_best;
};

} // namespace fastpolar::modem
