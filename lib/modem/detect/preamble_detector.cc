// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_detector.h"

#include "modem/sync/preamble_fit.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

/// In cycles a symbol. Every frequency so near the centre is tried, so that a radio in tune finds
/// even a burst that is too weak to show when squared. At 250 kBd it covers 17 ppm of 434 MHz.
constexpr double kCentreRange = 0.03;
/// Steps on each side of the last packet's frequency, for a crystal that drifts between packets.
constexpr int kExpectedSteps = 1;
/// A drift is extrapolated for so many symbols: 17 s at 1200 Bd, in which a low satellite's
/// changes by about a tenth.
constexpr double kDriftLastsSymbols = 20'000;
/// Suggested carriers that are tried within one signal's bandwidth, in each window. It bounds the
/// time that a window takes, yet signals in other channels cannot crowd a burst out.
constexpr int kMostCarriers = 4;
/// Steps on each side of a drifting carrier, which was measured up to a preamble's length away.
constexpr int kDriftingSteps = 2;
/// A window with pulses in this share of its time is searched a second time, with the pulses
/// suppressed. With fewer, the channeliser's gain control copes.
constexpr float kPulsedWindowShare = 0.25F;

} // namespace

PreambleDetector::PreambleDetector(const BurstLayout& layout,
                                   const SearchPlan& plan,
                                   int samples_per_symbol,
                                   double search_range)
    : d_layout(layout), d_plan(plan), d_samples_per_symbol(samples_per_symbol),
      d_search_range(search_range), d_front_end(samples_per_symbol),
      d_pulse_suppressor(samples_per_symbol), d_coarse_frequency(plan, search_range),
      d_correlator(layout, plan.window), d_wide(plan.window * samples_per_symbol),
      d_narrow(2 * plan.window), d_first_sample(-plan.lead_in * samples_per_symbol)
{
    for (int bin = -plan.window; bin < plan.window; ++bin) {
        d_matched_gains.push_back(pulse_gain(double(bin) / plan.window));
    }
}

std::int64_t PreambleDetector::settled() const
{
    return d_first_sample -
           std::int64_t{ d_plan.windows_kept - 1 } * d_plan.hop * d_samples_per_symbol;
}

std::vector<Detection> PreambleDetector::search_next_window(const SampleHistory& history)
{
    const Span valid = history.copy(d_first_sample, d_wide.size(), d_wide.in());
    Complex* const samples = d_wide.in() + valid.first;
    d_front_end.prepare_window(samples, valid.size());
    Samples pulsed;
    if (d_pulse_suppressor.pulsed_share(samples, valid.size()) > kPulsedWindowShare) {
        pulsed.assign(samples, samples + valid.size());
    }
    // The pulses may be the burst itself, so the plain search always runs.
    std::vector<Detection> found;
    search(valid, found);
    if (!pulsed.empty()) {
        std::copy(pulsed.begin(), pulsed.end(), samples);
        PulseSuppressor::suppress(samples, valid.size());
        search(valid, found);
    }
    d_first_sample += d_plan.hop * d_samples_per_symbol;
    while (!d_windows.empty() && d_windows.back().first_sample < settled()) {
        d_windows.pop_back();
    }
    return found;
}

/// Searches the samples in `d_wide`.
void PreambleDetector::search(Span valid, std::vector<Detection>& found)
{
    const int taper = d_plan.taper * d_samples_per_symbol;
    d_windows.push_front({ d_first_sample, Channeliser(d_wide, valid, taper), {} });
    Window& newest = d_windows.front();
    const double centre_bins = std::min(d_search_range, kCentreRange) * d_plan.window;
    try_channel(
        newest, { 0, static_cast<int>(std::ceil(centre_bins / d_plan.step_bins - 0.5)) }, found);
    if (d_search_range <= kCentreRange) {
        return;
    }
    if (d_expected) {
        try_channel(newest, expected_channel(), found);
    }
    try_suggested_carriers(found);
}

/// Where the last packet's carrier will be for the preambles of the newest window.
PreambleDetector::Channel PreambleDetector::expected_channel() const
{
    const double middle =
        0.25 * (d_plan.lags.first + d_plan.lags.end) + 0.5 * d_layout.preamble_symbols();
    const double symbols = middle + (d_first_sample - d_expected->sample) / d_samples_per_symbol;
    const double drift = symbols < kDriftLastsSymbols ? d_expected->drift : 0;
    const double frequency =
        std::remainder(d_expected->frequency + drift * symbols, d_samples_per_symbol);
    const double swept_bins = std::abs(drift) * d_plan.hop * d_plan.window;
    return { static_cast<int>(std::lround(frequency * d_plan.window)),
             kExpectedSteps + static_cast<int>(std::ceil(0.5 * swept_bins / d_plan.step_bins)) };
}

void PreambleDetector::try_suggested_carriers(std::vector<Detection>& found)
{
    Window& newest = d_windows.front();
    const CoarseFrequencyEstimator::Carriers carriers =
        d_coarse_frequency.carriers(newest.channeliser);
    std::vector<int> tried_bins;
    for (const int bin : carriers.steady) {
        const auto shares_channel = [&](int other) {
            return std::abs(other - bin) < kHalfBandwidth * d_plan.window;
        };
        if (std::count_if(tried_bins.begin(), tried_bins.end(), shares_channel) >= kMostCarriers) {
            continue;
        }
        bool tried = false;
        for (Window& window : d_windows) {
            tried |= try_channel(window, { bin, 0 }, found);
        }
        if (tried) {
            tried_bins.push_back(bin);
        }
    }
    for (const int bin : carriers.drifting) {
        if (!was_tried(newest, { bin, 0 })) {
            try_channel(newest, { bin, kDriftingSteps }, found);
        }
    }
}

bool PreambleDetector::was_tried(const Window& window, Channel channel) const
{
    return std::any_of(window.tried.begin(), window.tried.end(), [&](Channel old) {
        return 2 * std::abs(channel.bin - old.bin) <=
               (2 * (old.steps - channel.steps) + 1) * d_plan.step_bins;
    });
}

/// Returns false if the channel has been tried before, or is not worth trying.
bool PreambleDetector::try_channel(Window& window, Channel channel, std::vector<Detection>& found)
{
    if (window.channeliser.is_faint(channel.bin) || was_tried(window, channel)) {
        return false;
    }
    window.tried.push_back(channel);
    std::vector<float> gains = d_matched_gains;
    window.channeliser.attenuate_narrow_signals(channel.bin, gains);
    window.channeliser.extract(channel.bin, gains, d_narrow);
    d_filtered.assign(d_narrow.out(), d_narrow.out() + d_narrow.size());

    for (const auto peak : d_correlator.correlate(
             d_filtered, d_plan.lags, channel.steps, d_plan.step_bins, d_plan.score_threshold)) {
        const PreambleFit fit = fit_preamble(d_filtered.data(),
                                             d_layout,
                                             peak.lag,
                                             2 * kPi * peak.bin / d_plan.window,
                                             d_plan.statistic_threshold);
        const double frequency = double(channel.bin) / d_plan.window + fit.frequency / (2 * kPi);
        const double resolution = 1.0 / d_layout.preamble_symbols();
        if (fit.statistic >= d_plan.statistic_threshold &&
            std::abs(frequency) <= d_search_range + resolution) {
            const double sample = window.first_sample + fit.position * d_samples_per_symbol / 2;
            found.push_back({ sample, frequency, fit.statistic });
        }
    }
    return true;
}

} // namespace fastpolar::modem
