// SPDX-License-Identifier: GPL-3.0-or-later
#include "preamble_correlator.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

FASTPOLAR_HOT void multiply(const Complex* a, const Complex* b, int count, Complex* product)
{
    for (int i = 0; i < count; ++i) {
        product[i] = times(a[i], b[i]);
    }
}

FASTPOLAR_HOT std::vector<int> lags_above(const Complex* correlation, Span lags, float threshold)
{
    constexpr int kRun = 128; // Most runs have no peak, which a vectorised loop shows quickly.
    std::vector<int> found;
    for (int first = lags.first; first < lags.end; first += kRun) {
        const int count = std::min(kRun, lags.end - first);
        const int end = any_above(correlation + first, count, threshold) ? first + count : first;
        for (int lag = first; lag < end; ++lag) {
            if (std::norm(correlation[lag]) > threshold) {
                found.push_back(lag);
            }
        }
    }
    return found;
}

} // namespace

PreambleCorrelator::PreambleCorrelator(const BurstLayout& layout, int window_symbols)
    : d_fft(2 * window_symbols)
{
    std::fill_n(d_fft.in(), d_fft.size(), 0);
    for (int k = 0; k < layout.preamble_symbols(); ++k) {
        d_fft.in()[2 * k] =
            layout.known()[k] / (d_fft.size() * std::sqrt(layout.preamble_symbols()));
    }
    d_fft.inverse();
    for (int copy = 0; copy < 2; ++copy) {
        d_preamble_spectrum.insert(
            d_preamble_spectrum.end(), d_fft.out(), d_fft.out() + d_fft.size());
    }
}

std::vector<PreambleCorrelator::Peak> PreambleCorrelator::correlate(
    const Samples& window, Span lags, int steps, int step_bins, float threshold)
{
    const int size = d_fft.size();
    Complex* const in = d_fft.in();
    const Complex* const out = d_fft.out();
    std::copy(window.begin(), window.end(), in);
    d_fft.forward();
    d_window_spectrum.assign(out, out + size);

    std::vector<Peak> candidates;
    const Complex* const spectrum = d_window_spectrum.data();
    const int edge = static_cast<int>(kHalfBandwidth * size / 2);
    std::fill(in + edge, in + size - edge, 0);
    for (int bin = -steps * step_bins; bin <= steps * step_bins; bin += step_bins) {
        const Complex* preamble = &d_preamble_spectrum[wrapped(-bin, size)];
        multiply(spectrum, preamble, edge, in);
        multiply(spectrum + size - edge, preamble + size - edge, edge, in + size - edge);
        d_fft.inverse();
        for (const int lag : lags_above(out, lags, threshold)) {
            candidates.push_back({ lag, bin, std::norm(out[lag]) });
        }
    }

    std::sort(
        candidates.begin(), candidates.end(), [](Peak a, Peak b) { return a.score > b.score; });
    std::vector<Peak> peaks;
    std::vector<bool> beaten(size);
    for (const Peak peak : candidates) {
        if (!beaten[peak.lag]) {
            peaks.push_back(peak);
        }
        std::fill_n(beaten.begin() + peak.lag - 1, 3, true);
    }
    return peaks;
}

} // namespace fastpolar::modem
