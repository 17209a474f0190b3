// SPDX-License-Identifier: GPL-3.0-or-later
#include "coarse_frequency.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

// A line's strength is its power over the mean power of a bin.

/// The threshold for a product with a delay, of which there are many more to try.
constexpr float kMultipathLineThreshold = 13;
/// The threshold for three neighbouring bins of a short segment. Noise reaches it in about one
/// window in ten (calculated).
constexpr float kDriftingLineThreshold = 20;
/// A line this strong is not being cancelled by multipath.
constexpr float kClearLine = 3 * kMultipathLineThreshold;
constexpr int kLongestMultipathDelay = 7; ///< In symbols. The equaliser covers no more.
/// In symbol rates. Squaring multiplies noise by noise, so a band is little wider than a signal.
/// Bands overlap a little, because a line at a band's edge could belong to either edge.
constexpr double kBandSpacing = 0.92;

/// Each value times the one `lag` later. Alternate signs move the band's centre to the middle bin.
FASTPOLAR_HOT void lagged_products(const Complex* values, int count, int lag, Complex* products)
{
    for (int i = 0; i < count - lag; i += 2) {
        products[i] = times(values[i], values[i + lag]);
        products[i + 1] = -times(values[i + 1], values[i + 1 + lag]);
    }
    std::fill_n(products + count - lag, lag, 0);
}

/// A line that lies between two bins has opposite signs in them, and their difference regains it.
inline float line_power(const Complex* spectrum, int k)
{
    return std::max(std::norm(spectrum[k]), 0.5F * std::norm(spectrum[k] - spectrum[k + 1]));
}

/// The bins at which `line_power` has a local maximum above `least`.
FASTPOLAR_HOT std::vector<int> line_bins(const Complex* spectrum, Span bins, float least)
{
    constexpr int kRun = 64; // Most runs have no line, which a vectorised loop shows quickly.
    const auto power = [&](int k) { return line_power(spectrum, k); };
    std::vector<int> lines;
    for (int first = bins.first; first < bins.end; first += kRun) {
        const int end = std::min(first + kRun, bins.end);
        int found = 0;
        for (int k = first; k < end; ++k) {
            found |= static_cast<int>(power(k) > least);
        }
        for (int k = first; found != 0 && k < end; ++k) {
            if (power(k) > least && power(k) >= power(k - 1) && power(k) > power(k + 1)) {
                lines.push_back(k);
            }
        }
    }
    return lines;
}

} // namespace

CoarseFrequencyEstimator::CoarseFrequencyEstimator(const SearchPlan& plan, double search_range)
    : d_preambles{ plan.lags.first, plan.lags.end + 2 * plan.preamble_symbols },
      d_window_symbols(plan.window), d_range_bins(std::ceil(search_range * plan.window) + 1),
      d_band_spacing(static_cast<int>(kBandSpacing * plan.window) / Channeliser::kGroupBins *
                     Channeliser::kGroupBins),
      d_outer_band((d_range_bins + d_band_spacing / 2 - 1) / d_band_spacing),
      d_threshold(plan.line_threshold), d_expects_multipath(plan.expects_multipath),
      d_fft(2 * plan.window), d_segment_fft(2 * plan.preamble_symbols), d_gains(d_fft.size()),
      d_bands(2 * d_outer_band + 1)
{
}

CoarseFrequencyEstimator::Carriers CoarseFrequencyEstimator::carriers(const Channeliser& window)
{
    Carriers found;
    d_lines.clear();
    for (int band = -d_outer_band; band <= d_outer_band; ++band) {
        window.flatten(band * d_band_spacing, d_gains);
        window.extract(band * d_band_spacing, d_gains, d_fft);
        d_bands[d_outer_band + band].assign(d_fft.out(), d_fft.out() + d_fft.size());
        add_drifting_carriers(band, add_lines(band, 0, d_threshold), found.drifting);
    }

    // The square of a second path can cancel that of the first, but their product still leaves the
    // line. Each window tries one delay.
    if (d_expects_multipath) {
        d_multipath_delay = d_multipath_delay % kLongestMultipathDelay + 1;
        const auto clear = [](Line line) { return line.strength > kClearLine; };
        if (std::none_of(d_lines.begin(), d_lines.end(), clear)) {
            for (int band = -d_outer_band; band <= d_outer_band; ++band) {
                add_lines(band, 2 * d_multipath_delay, kMultipathLineThreshold);
            }
        }
    }
    found.steady = ranked_carriers(window);
    return found;
}

/// Adds the lines of a band times itself, `lag` half symbols later. Returns the best strength.
float CoarseFrequencyEstimator::add_lines(int band, int lag, float threshold)
{
    const int size = d_fft.size();
    lagged_products(d_bands[d_outer_band + band].data(), size, lag, d_fft.in());
    d_fft.forward();
    const float mean = energy_of(d_fft.out(), size) / size;
    const int half_width = d_band_spacing + 4;
    const Span bins{ size / 2 - half_width, size / 2 + half_width + 1 };
    float strongest = 0;
    for (const int k : line_bins(d_fft.out(), bins, threshold * mean)) {
        d_lines.push_back(
            { line_power(d_fft.out(), k) / mean, band * d_band_spacing + (k + 1) / 2 - size / 4 });
        strongest = std::max(strongest, d_lines.back().strength);
    }
    return strongest;
}

/// Drift smears a window's line over many bins. In a segment as long as the preamble, the largest
/// drift smears it over six, and the three in the middle hold most of its power.
void CoarseFrequencyEstimator::add_drifting_carriers(int band,
                                                     float steady_strength,
                                                     std::vector<int>& bins)
{
    const int size = d_segment_fft.size();
    const int segments_a_window = d_fft.size() / size;
    const int half_width = d_band_spacing / segments_a_window + 1;
    // A steady line grows with the length that is squared, and a drifting one does not.
    const float threshold = std::max(kDriftingLineThreshold, steady_strength / 2);
    for (int first = d_preambles.first; first < d_preambles.end && threshold < size;
         first += size) {
        const Complex* values =
            &d_bands[d_outer_band + band][std::clamp(first, 0, d_fft.size() - size)];
        lagged_products(values, size, 0, d_segment_fft.in());
        d_segment_fft.forward();
        const Complex* spectrum = d_segment_fft.out();
        const float least = threshold * energy_of(spectrum, size) / size;
        const Span searched{ size / 2 - half_width, size / 2 + half_width + 1 };
        if (!any_above(spectrum + searched.first, searched.size(), least / 3)) {
            continue;
        }
        const auto weaker = [](Complex a, Complex b) { return std::norm(a) < std::norm(b); };
        const int k =
            std::max_element(spectrum + searched.first, spectrum + searched.end, weaker) - spectrum;
        const int bin = band * d_band_spacing + (k - size / 2) * segments_a_window / 2;
        if (energy_of(spectrum + k - 1, 3) > least &&
            std::abs(bin) <= d_range_bins + segments_a_window) {
            bins.push_back(bin);
        }
    }
}

std::vector<int> CoarseFrequencyEstimator::ranked_carriers(const Channeliser& window)
{
    const auto faint = [&](Line line) { return window.is_faint(line.bin); };
    d_lines.erase(std::remove_if(d_lines.begin(), d_lines.end(), faint), d_lines.end());
    for (Line& line : d_lines) { // A side lobe's line can be as clear as its signal's.
        line.strength *= std::sqrt(std::sqrt(window.density(line.bin)));
    }
    std::sort(
        d_lines.begin(), d_lines.end(), [](Line a, Line b) { return a.strength > b.strength; });
    std::vector<int> bins;
    for (auto line = d_lines.begin(); line != d_lines.end(); ++line) {
        // The symbol clock adds weaker lines, half a symbol rate and a whole one from the carrier.
        const auto is_its_carrier = [&](Line other) {
            return other.strength > 2 * line->strength &&
                   std::abs(other.bin - line->bin) < 3 * d_window_symbols / 2 &&
                   std::abs(std::remainder(other.bin - line->bin, d_window_symbols / 2)) <= 1;
        };
        if (std::abs(line->bin) <= d_range_bins &&
            std::none_of(d_lines.begin(), line, is_its_carrier)) {
            bins.push_back(line->bin);
        }
    }
    return bins;
}

} // namespace fastpolar::modem
