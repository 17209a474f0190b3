// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_demodulator.h"

#include "modem/dsp/fir.h"
#include "modem/dsp/oscillator.h"
#include "modem/equalise/equaliser.h"
#include "modem/sync/cycle_slips.h"
#include "modem/sync/snr_estimator.h"
#include "modem/sync/symbol_weights.h"
#include "thresholds.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::modem {
namespace {

constexpr int kFirstSymbol = BurstFilter::kFirstSymbol;
/// A preamble whose weights are under this, 30 dB down, has been erased.
constexpr float kErasedPreamble = 1e-3F;
/// An Es/N0 of 10 dB. Above it, hard decisions are as good as certain.
constexpr float kCertainNoiseVariance = 0.05F;

/// A fit to the preamble, scaled to a symbol of full amplitude.
std::optional<PreambleFit> fit_weighted_preamble(const Samples& filtered,
                                                 const BurstLayout& layout,
                                                 const std::vector<float>& amplitudes,
                                                 double position)
{
    PreambleFit fit = fit_preamble(filtered.data(), layout, position, 0);
    const int count = layout.preamble_symbols();
    const float amplitude =
        std::accumulate(amplitudes.begin(), amplitudes.begin() + count, 0.0F) / count;
    if (fit.statistic < kLostPreambleStatistic || amplitude < kErasedPreamble) {
        return std::nullopt;
    }
    fit.gain /= amplitude;
    fit.noise_variance *= amplitude;
    return fit;
}

/// Removing the radio's DC took a little of the signal too. Where the symbols are certain, that is
/// the largest error left, and it would make the SNR read low.
void restore_dc(const BurstLayout& layout, DemodulatedBurst& burst)
{
    const int count = static_cast<int>(burst.symbols.size());
    Samples errors = burst.symbols;
    for (int k = 0; k < count; ++k) {
        errors[k] -= layout.nearest_symbol(k, errors[k]);
    }
    shift_frequency(errors.data(), count, 2 * kPi * burst.frequency);
    std::fill(errors.begin(), errors.end(), sum_of(errors.data(), count) / float(count));
    shift_frequency(errors.data(), count, -2 * kPi * burst.frequency);
    for (int k = 0; k < count; ++k) {
        burst.symbols[k] -= errors[k];
    }
}

} // namespace

BurstDemodulator::BurstDemodulator(int samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol), d_filter(samples_per_symbol)
{
}

std::optional<DemodulatedBurst> BurstDemodulator::demodulate(const SampleHistory& history,
                                                             const Detection& detection,
                                                             const BurstLayout& layout,
                                                             BurstTrace* trace)
{
    d_layout = &layout;
    d_detection = detection;
    d_trace = trace;
    d_best.reset();
    if (!d_filter.load(history, detection, layout, trace)) {
        return std::nullopt;
    }
    for (const Attempt& attempt : kAttempts) {
        if (auto signal = d_filter.filter(attempt.steps)) {
            make_attempt(attempt, std::move(*signal));
        }
        if (is_reliable()) {
            break;
        }
    }
    if (d_best && d_best->noise_variance < kCertainNoiseVariance) {
        restore_dc(layout, *d_best);
    }
    return std::move(d_best);
}

bool BurstDemodulator::is_reliable() const
{
    return d_best && d_best->bit_variance < kReliableBitVariance * (1 - d_layout->code_rate());
}

void BurstDemodulator::make_attempt(const Attempt& attempt, BurstFilter::Output signal)
{
    Samples& filtered = signal.filtered;
    const std::vector<float> amplitudes = weigh_by_power(*d_layout, filtered, kFirstSymbol);
    const double fraction = d_detection.sample - std::round(d_detection.sample);
    const auto fit = fit_weighted_preamble(
        filtered, *d_layout, amplitudes, kFirstSymbol + 2 * fraction / d_samples_per_symbol);
    if (!fit) {
        return;
    }
    const Synchroniser synchroniser(*d_layout, *fit, filtered, amplitudes);
    const Samples symbols = synchroniser.symbols(filtered);
    const Pass pass{ attempt, signal, amplitudes, *fit, synchroniser, false };
    keep_if_better(pass, symbols);
    if (!is_reliable() && has_multipath(*d_layout, symbols, fit->noise_variance)) {
        equalise(pass);
    }
}

void BurstDemodulator::equalise(const Pass& plain)
{
    const Samples& filtered = plain.signal.filtered;
    Equaliser equaliser(*d_layout, plain.amplitudes, plain.signal.pulse);
    equaliser.train(plain.synchroniser.half_symbols(filtered), plain.fit.noise_variance);
    // Multipath biases the trackers, so they run again on all paths added in phase.
    const Samples combined = convolved(filtered, equaliser.channel().matched_taps());
    const auto fit =
        fit_weighted_preamble(combined, *d_layout, plain.amplitudes, plain.fit.position);
    if (fit) {
        const Synchroniser synchroniser(*d_layout, *fit, combined, plain.amplitudes);
        keep_if_better({ plain.attempt, plain.signal, plain.amplitudes, *fit, synchroniser, true },
                       equaliser.equalise(synchroniser.half_symbols(filtered)));
    }
}

void BurstDemodulator::keep_if_better(const Pass& pass, Samples symbols)
{
    std::vector<float> amplitudes = pass.amplitudes;
    weigh_by_errors(*d_layout, symbols, amplitudes);
    correct_cycle_slips(
        *d_layout, std::max(pass.fit.noise_variance, Synchroniser::kLeastNoiseVariance), symbols);
    const auto snr = estimate_snr(*d_layout, symbols, amplitudes, pass.fit.noise_variance);
    if (!snr) {
        return;
    }
    if (d_trace != nullptr) {
        d_trace->attempts.emplace_back(std::string(pass.attempt.name) +
                                           (pass.equalised ? ", equalised" : ""),
                                       snr->bit_variance);
    }
    if (!(snr->bit_variance < (d_best ? kBetterBitVariance * d_best->bit_variance : 1))) {
        return;
    }
    scale(symbols.data(), symbols.size(), 1 / snr->gain);
    if (d_trace != nullptr) {
        d_trace->filtered = pass.signal.filtered;
        d_trace->phases = pass.synchroniser.phases();
        d_trace->delays = pass.synchroniser.delays();
        d_trace->amplitudes = amplitudes;
        d_trace->symbols = symbols;
    }
    const double preamble_to_middle = 0.5 * (d_layout->symbols() - d_layout->preamble_symbols());
    d_best = DemodulatedBurst{ std::move(symbols),
                               std::round(d_detection.sample) +
                                   (pass.fit.position - kFirstSymbol) * d_samples_per_symbol / 2,
                               d_detection.frequency + pass.synchroniser.frequency() / (2 * kPi) +
                                   pass.signal.drift * preamble_to_middle,
                               pass.signal.drift,
                               snr->noise_variance,
                               snr->bit_variance,
                               pass.equalised };
}

} // namespace fastpolar::modem
