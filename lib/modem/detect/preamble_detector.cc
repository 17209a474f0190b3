// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_detector.h"

#include "coarse_frequency.h"
#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"
#include "modem/frontend/front_end.h"
#include "modem/sync/preamble_fit.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::link {
namespace {

/// So near the centre, in cycles a symbol, even a burst too weak to show when squared is found.
constexpr double kCentreRange = 0.03;
constexpr int kExpectedSteps = 1;
constexpr int kMostLines = 4;
constexpr float kLowestLine = 9.5;
constexpr int kLongestEcho = 7;
/// A stream may begin this many symbols into a preamble.
constexpr int kMissingSymbols = 16;
/// Windows share this many points of their lags, since each may see a peak just inside the other.
constexpr int kSharedLags = 2;

/// The evidence that earns a preamble a decoding. No code works beyond capacity, so its rate says
/// how weak a useful preamble can be. The floor bounds the time spent on decoding noise.
double least_evidence(const AirFormat& format, double rate)
{
    const double floor = 13 + std::log(std::max(1.0, format.coded_bits() / 1024.0));
    return std::max(floor, std::min(0.5 * kLn2 * format.preamble_symbols() * rate, 19.0));
}

/// Noise scores 1 on average. A score counts the quadrature noise too, and may miss the peak.
float least_score(const AirFormat& format, double evidence)
{
    const double in_phase_share = -std::expm1(-2 * evidence / format.preamble_symbols());
    return format.preamble_symbols() * 0.6 * in_phase_share / (2 - in_phase_share);
}

/// Bins between the frequencies that are tried. Midway, a score falls by 0.9 dB, or by 2.1 dB where
/// the code needs a preamble so strong that it can spare them.
int step_bins(const AirFormat& format, int symbols, double rate)
{
    const int quarters = rate * format.preamble_symbols() > 48 ? 3 : 2;
    return symbols * quarters / (4 * format.preamble_symbols());
}

/// About as long as a burst, so that squaring gathers most of it.
int window_symbols(const AirFormat& format)
{
    const int fitting = 1 << static_cast<int>(std::log2(1.4 * format.symbols()));
    return std::clamp(fitting, 2 * format.preamble_symbols(), 8 * format.preamble_symbols());
}

/// A preamble's window must end within so many symbols of it, or its packet would be late.
int patience(const AirFormat& format)
{
    return format.symbols() - format.preamble_symbols() + kGuardSymbols;
}

/// A third of the line that the code's weakest useful burst leaves, unless noise would too often
/// do as well.
float least_line(int symbols, double rate)
{
    const double snr = 0.75 * (std::exp2(2 * rate) - 1);
    return std::clamp(0.6 * symbols * snr * snr / (4 * snr + 4) / 3, double{ kLowestLine }, 12.0);
}

FASTPOLAR_HOT void multiply(const Complex* a, const Complex* b, int count, Complex* product)
{
    for (int i = 0; i < count; ++i) {
        product[i] = times(a[i], b[i]);
    }
}

FASTPOLAR_HOT std::vector<int> high_lags(const Complex* correlation, Span lags, float least)
{
    constexpr int kRun = 128;
    std::vector<int> high;
    for (int first = lags.first; first < lags.end; first += kRun) {
        const int count = std::min(kRun, lags.end - first);
        const int end = any_above(correlation + first, count, least) ? first + count : first;
        for (int lag = first; lag < end; ++lag) {
            if (std::norm(correlation[lag]) > least) {
                high.push_back(lag);
            }
        }
    }
    return high;
}

} // namespace

PreambleSearch::PreambleSearch(const AirFormat& format, double range, double rate)
    : d_format(format), d_range(range), d_least_evidence(least_evidence(format, rate)),
      d_least_score(least_score(format, d_least_evidence)), d_symbols(window_symbols(format)),
      d_taper(std::max(6, std::min(d_symbols / 16, patience(format) / 4))),
      d_hop(std::min(d_symbols - format.preamble_symbols() - d_taper, patience(format)) - d_taper),
      d_step(step_bins(format, d_symbols, rate)),
      // Enough to hold the preamble of a burst that fills the newest window.
      d_windows_kept(1 + (std::min(format.symbols(), 2 * d_symbols) / 2 + d_symbols / 2 +
                          d_hop / 2 - format.preamble_symbols() - d_taper) /
                             d_hop),
      d_least_line(least_line(std::min(format.symbols(), d_symbols), rate)),
      d_lags{ 2 * (d_symbols - d_taper - format.preamble_symbols() - d_hop) - kSharedLags,
              2 * (d_symbols - d_taper - format.preamble_symbols()) + kSharedLags },
      d_wide(d_symbols * format.samples_per_symbol()), d_narrow(2 * d_symbols),
      d_first_sample(-((d_lags.first + kSharedLags) / 2 + kMissingSymbols) *
                     format.samples_per_symbol())
{
    for (int bin = -d_symbols; bin < d_symbols; ++bin) {
        d_pulse_shape.push_back(pulse_gain(double(bin) / d_symbols));
    }
    std::fill_n(d_narrow.in(), d_narrow.size(), 0);
    for (int k = 0; k < format.preamble_symbols(); ++k) {
        d_narrow.in()[2 * k] =
            format.known()[k] / (d_narrow.size() * std::sqrt(format.preamble_symbols()));
    }
    d_narrow.inverse();
    for (int copy = 0; copy < 2; ++copy) {
        d_preamble_spectrum.insert(
            d_preamble_spectrum.end(), d_narrow.out(), d_narrow.out() + d_narrow.size());
    }
}

std::int64_t PreambleSearch::settled() const
{
    return d_first_sample -
           std::int64_t{ d_windows_kept - 1 } * d_hop * d_format.samples_per_symbol();
}

std::vector<Sighting> PreambleSearch::search_next_window(const History& history)
{
    const int rate = d_format.samples_per_symbol();
    const Span held = history.copy(d_first_sample, d_wide.size(), d_wide.in());
    Complex* const samples = d_wide.in() + held.first;
    condition(samples, held.size(), rate, 1);
    Points pulsed;
    if (pulsed_share(samples, held.size(), rate) > 0.25F) {
        pulsed.assign(samples, samples + held.size());
    }
    std::vector<Sighting> found;
    search(held, found);
    if (!pulsed.empty()) { // The burst may lie in the gaps, or itself be the pulses.
        std::copy(pulsed.begin(), pulsed.end(), samples);
        soften_pulses(samples, held.size());
        search(held, found);
    }
    d_first_sample += d_hop * rate;
    while (!d_windows.empty() && d_windows.back().first_sample < settled()) {
        d_windows.pop_back();
    }
    return found;
}

/// Searches the samples in `d_wide`.
void PreambleSearch::search(Span held, std::vector<Sighting>& found)
{
    const int taper = d_taper * d_format.samples_per_symbol();
    d_windows.push_front({ d_first_sample, Survey(d_wide, held, taper), {} });
    Window& newest = d_windows.front();
    const int steps = std::ceil(std::min(d_range, kCentreRange) * d_symbols / d_step - 0.5);
    try_channel(newest, { 0, steps }, found);
    if (d_range <= kCentreRange) {
        return;
    }
    if (d_expected) {
        try_channel(newest,
                    { static_cast<int>(std::lround(*d_expected * d_symbols)), kExpectedSteps },
                    found);
    }
    // A code so weak that its bursts' squares barely show has no use for fainter lines.
    d_echo = d_least_line > kLowestLine ? d_echo % kLongestEcho + 1 : 0;
    int lines = 0;
    const int reach = std::ceil(d_range * d_symbols) + 1;
    for (const int bin : likely_carriers(newest.survey, reach, d_least_line, d_echo, d_narrow)) {
        bool tried = false;
        for (Window& window : d_windows) {
            tried |= try_channel(window, { bin, 0 }, found);
        }
        if (tried && ++lines == kMostLines) {
            break;
        }
    }
}

/// Returns false if the channel's middle has been tried before, or is not worth trying.
bool PreambleSearch::try_channel(Window& window, Channel channel, std::vector<Sighting>& found)
{
    const auto covers = [&](Channel old) {
        return 2 * std::abs(channel.bin - old.bin) <=
               (2 * (old.steps - channel.steps) + 1) * d_step;
    };
    if (window.survey.is_faint(channel.bin) ||
        std::any_of(window.tried.begin(), window.tried.end(), covers)) {
        return false;
    }
    window.tried.push_back(channel);
    std::vector<float> shape = d_pulse_shape;
    window.survey.weigh(channel.bin, shape);
    window.survey.tune(channel.bin, shape, d_narrow);
    d_points.assign(d_narrow.out(), d_narrow.out() + d_narrow.size());

    for (const Peak peak : correlate(channel.steps)) {
        const double guess = 2 * kPi * peak.step * d_step / d_symbols;
        const Acquisition fit =
            acquire(d_points.data(), d_format, peak.lag, guess, d_least_evidence);
        const double frequency = double(channel.bin) / d_symbols + fit.frequency / (2 * kPi);
        const double slack = 1.0 / d_format.preamble_symbols();
        if (fit.evidence >= d_least_evidence && std::abs(frequency) <= d_range + slack) {
            const double sample =
                window.first_sample + fit.position * d_format.samples_per_symbol() / 2;
            found.push_back({ sample, frequency, fit.evidence });
        }
    }
    return true;
}

/// The lags that score enough at some step, and better than the lags beside them at any.
std::vector<PreambleSearch::Peak> PreambleSearch::correlate(int steps)
{
    const int size = d_narrow.size();
    Complex* const in = d_narrow.in();
    const Complex* const out = d_narrow.out();
    std::copy(d_points.begin(), d_points.end(), in);
    d_narrow.forward();
    d_points_spectrum.assign(out, out + size);

    std::vector<Peak> high;
    const Complex* const spectrum = d_points_spectrum.data();
    const int edge = static_cast<int>(kHalfWidth * d_symbols);
    std::fill(in + edge, in + size - edge, 0);
    for (int step = -steps; step <= steps; ++step) {
        const Complex* preamble = &d_preamble_spectrum[Spectrum::wrapped(-step * d_step, size)];
        multiply(spectrum, preamble, edge, in);
        multiply(spectrum + size - edge, preamble + size - edge, edge, in + size - edge);
        d_narrow.inverse();
        for (const int lag : high_lags(out, d_lags, d_least_score)) {
            high.push_back({ lag, step, std::norm(out[lag]) });
        }
    }

    std::sort(high.begin(), high.end(), [](Peak a, Peak b) { return a.score > b.score; });
    std::vector<Peak> peaks;
    std::vector<bool> beaten(size);
    for (const Peak peak : high) {
        if (!beaten[peak.lag]) {
            peaks.push_back(peak);
        }
        std::fill_n(beaten.begin() + peak.lag - 1, 3, true);
    }
    return peaks;
}

} // namespace fastpolar::link
