// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_filter.h"

#include "modem/dsp/oscillator.h"
#include "modem/frontend/whitening_filter.h"
#include "modem/sync/drift_estimator.h"
#include "thresholds.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int kEarlySymbols = 16; ///< Before the first: the filter's length and early paths.
constexpr int kFirstFiltered = BurstFilter::kFirstSymbol - 2 * kEarlySymbols;
constexpr int kPulseHalfSymbols = 48; ///< On each side: the pulse and the whitening filter.

/// The symbols after the last one allow for the filters, and for a clock that is 200 ppm slow. They
/// stay inside the guard, so that no packet waits for the next.
int symbols_with_margins(const BurstLayout& layout)
{
    return kEarlySymbols + layout.symbols() + std::min(10 + layout.symbols() / 5000, 18);
}

} // namespace

BurstFilter::BurstFilter(int samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol), d_front_end(samples_per_symbol),
      d_pulse_suppressor(samples_per_symbol), d_matched_filter(samples_per_symbol)
{
    for (int lag = -kPulseHalfSymbols; lag <= kPulseHalfSymbols; ++lag) {
        d_pulse.emplace_back(filtered_pulse(0.5 * lag));
    }
}

std::int64_t BurstFilter::first_sample(double detected) const
{
    return std::llround(detected) - kEarlySymbols * d_samples_per_symbol;
}

std::int64_t BurstFilter::end_sample(double detected, const BurstLayout& layout) const
{
    return first_sample(detected) + symbols_with_margins(layout) * d_samples_per_symbol;
}

bool BurstFilter::load(const SampleHistory& history,
                       const Detection& detection,
                       const BurstLayout& layout,
                       BurstTrace* trace)
{
    d_samples.resize(symbols_with_margins(layout) * d_samples_per_symbol);
    d_valid_samples =
        history.copy(first_sample(detection.sample), d_samples.size(), d_samples.data());
    d_valid = { kFirstFiltered + 2 * d_valid_samples.first / d_samples_per_symbol,
                kFirstFiltered + 2 * d_valid_samples.end / d_samples_per_symbol };
    if (d_valid.size() < layout.preamble_symbols()) {
        return false;
    }
    if (trace != nullptr) {
        trace->input = d_samples;
    }
    d_front_end.prepare_burst(&d_samples[d_valid_samples.first], d_valid_samples.size());
    if (trace != nullptr) {
        trace->front_end = d_samples;
    }
    d_layout = &layout;
    d_frequency = detection.frequency;
    d_has_pulses.reset();
    d_filtered.resize(kFirstSymbol + 2 * (layout.symbols() + Synchroniser::tail(layout)));
    apply_matched_filter();
    if (trace != nullptr) {
        trace->detection_statistics = preamble_statistics(
            d_filtered.data(), layout, { kFirstFiltered, kFirstSymbol + 2 * kEarlySymbols + 1 });
    }
    return true;
}

void BurstFilter::apply_matched_filter()
{
    const int margin = (MatchedFilter::kHalfLength + 1) * d_samples_per_symbol;
    const int count = static_cast<int>(d_samples.size());
    d_shifted.resize(count + 2 * margin);
    Complex* const samples = &d_shifted[margin];
    std::fill_n(std::copy_n(d_samples.begin(), count, samples), margin, 0);
    shift_frequency(samples, count, -2 * kPi * d_frequency / d_samples_per_symbol);
    d_matched_filter.apply(samples, count / d_samples_per_symbol, &d_filtered[kFirstFiltered]);
    std::fill(d_filtered.begin(), d_filtered.begin() + d_valid.first, 0);
    std::fill(d_filtered.begin() + d_valid.end, d_filtered.end(), 0);
    d_spectrum.measure(d_filtered, d_valid);
    d_cancelled.reset();
}

/// Returns whether there were any. They then stay suppressed for the later attempts.
bool BurstFilter::suppress_pulses()
{
    if (!d_has_pulses) {
        Complex* const samples = &d_samples[d_valid_samples.first];
        const int count = d_valid_samples.size();
        d_has_pulses = d_pulse_suppressor.pulsed_share(samples, count) > kPulsedBurstShare;
        if (*d_has_pulses) {
            PulseSuppressor::suppress(samples, count);
            apply_matched_filter();
        }
    }
    return *d_has_pulses;
}

/// Keeps the frequency that the burst has at the middle of its preamble.
std::optional<BurstFilter::Output> BurstFilter::remove_drift()
{
    const Samples& filtered = d_cancelled ? *d_cancelled : d_filtered;
    const PreambleFit fit = fit_preamble(filtered.data(), *d_layout, kFirstSymbol, 0);
    const std::optional<double> drift = fit.statistic < kLostPreambleStatistic
                                            ? std::nullopt
                                            : estimate_drift(*d_layout, fit, filtered);
    if (!drift) {
        return std::nullopt;
    }
    const double middle = kEarlySymbols + 0.5 * (d_layout->preamble_symbols() - 1);
    sweep_frequency(d_samples.data(),
                    d_samples.size(),
                    -*drift / squared(d_samples_per_symbol),
                    middle * d_samples_per_symbol);
    apply_matched_filter();
    return Output{ d_filtered, d_pulse, *drift / (2 * kPi) };
}

std::optional<BurstFilter::Output> BurstFilter::filter(unsigned steps)
{
    if (steps == kRemoveDrift) {
        return remove_drift();
    }
    if ((steps & kSuppressPulses) != 0 && !suppress_pulses()) {
        return std::nullopt;
    }

    const Samples* filtered = &d_filtered;
    const BurstSpectrum* spectrum = &d_spectrum;
    if ((steps & kCancelTones) != 0) {
        if (!ToneCanceller::has_tone(d_spectrum)) {
            return std::nullopt;
        }
        if (!d_cancelled) {
            d_tone_canceller.cancel(d_cancelled.emplace(d_filtered), d_valid, d_spectrum);
        }
        filtered = &*d_cancelled;
        spectrum = &d_tone_canceller.residual();
    }

    if ((steps & kWhiten) != 0) {
        const std::optional<WhiteningFilter> whitening = WhiteningFilter::design(*spectrum);
        if (!whitening) {
            return std::nullopt;
        }
        return Output{ whitening->apply(*filtered), whitening->apply(d_pulse) };
    }
    return Output{ *filtered, d_pulse };
}

} // namespace fastpolar::modem
