// SPDX-License-Identifier: GPL-3.0-or-later
#include "word_search.h"

#include <algorithm>
#include <array>
#include <cfloat>
#include <cmath>

namespace gr::fastpolar {
namespace {

/// Positions scored together, so that the loops vectorise and stay in the first-level cache.
constexpr std::size_t kTile = 512;

} // namespace

word_search::word_search(const settings& given)
    : d_frame_bits(given.frame_bits), d_span(d_frame_bits + (given.qpsk ? d_frame_bits % 2 : 0)),
      d_peak_half_width(std::min(given.word.size() - 1, d_frame_bits)),
      d_allow_inverted(given.allow_inverted), d_finite_values(kTile + given.word.size() - 1)
{
    std::vector<double> signs;
    signs.reserve(given.word.size());
    for (const std::uint8_t bit : given.word) {
        signs.push_back(bit != 0 ? 1 : -1);
    }
    d_patterns.push_back(signs);
    if (given.qpsk) {
        for (std::size_t i = 0; i < signs.size(); i += 2) {
            std::swap(signs[i], signs[i + 1]);
            signs[i] = -signs[i];
        }
        d_patterns.push_back(signs);
    }
}

float* word_search::append(std::size_t count)
{
    discard_old_values();
    d_values.resize(d_values.size() + count);
    return d_values.data() + d_values.size() - count;
}

std::optional<word_search::match> word_search::next(float threshold)
{
    const std::size_t length = d_patterns[0].size();
    while (d_correlations.size() + length <= d_values.size()) {
        score_tile();
    }
    while (d_next + length + d_span <= d_values.size()) {
        const std::size_t at = d_next++;
        if (d_correlations[at] >= threshold && is_peak(at)) {
            return match{ d_discarded + at, d_correlations[at], d_rotations[at] };
        }
    }
    return std::nullopt;
}

void word_search::copy_frame(const match& found, float* frame) const
{
    const float* values = &d_values[found.position - d_discarded + d_patterns[0].size()];
    const float sign = found.quarter_turns < 2 ? 1 : -1;
    const std::size_t swap = found.quarter_turns % 2;
    for (std::size_t i = 0; i < d_frame_bits; ++i) {
        frame[i] = ((i & swap) != 0 ? -sign : sign) * values[i ^ swap];
    }
}

/// Every window is summed afresh, in doubles. A running sum would keep the rounding error of one
/// huge value, and would depend on how the scheduler cuts the stream.
void word_search::score_tile()
{
    const std::size_t first = d_correlations.size();
    const std::size_t length = d_patterns[0].size();
    const std::size_t count = std::min(kTile, d_values.size() + 1 - length - first);
    for (std::size_t i = 0; i < count + length - 1; ++i) {
        const float value = d_values[first + i];
        d_finite_values[i] = std::isnan(value) ? 0 : std::clamp(value, -FLT_MAX, FLT_MAX);
    }
    d_correlations.resize(first + count, -1);
    d_rotations.resize(first + count);
    for (std::size_t rotation = 0; rotation < d_patterns.size(); ++rotation) {
        std::array<double, kTile> sum{};
        std::array<double, kTile> energy{};
        for (std::size_t tap = 0; tap < length; ++tap) {
            const double sign = d_patterns[rotation][tap];
            const double* values = &d_finite_values[tap];
            for (std::size_t i = 0; i < count; ++i) {
                sum[i] += sign * values[i];
                energy[i] += values[i] * values[i];
            }
        }
        for (std::size_t i = 0; i < count; ++i) {
            const float score = energy[i] > 0 ? sum[i] / std::sqrt(energy[i] * length) : 0;
            const float correlation = d_allow_inverted ? std::abs(score) : score;
            if (correlation > d_correlations[first + i]) {
                d_correlations[first + i] = correlation;
                d_rotations[first + i] = rotation + (score < 0 ? 2 : 0);
            }
        }
    }
}

/// Only a better match that overlaps this one hides it. The search goes on inside frames, so a
/// false alarm does not cost the true frame that follows.
bool word_search::is_peak(std::size_t at) const
{
    const float* own = &d_correlations[at];
    return std::all_of(own - std::min(at, d_peak_half_width),
                       own + d_peak_half_width + 1,
                       [=](float other) { return other <= *own; });
}

/// Moves memory only when that frees a frame's worth, so that small chunks stay cheap.
void word_search::discard_old_values()
{
    if (d_next < d_peak_half_width + d_frame_bits) {
        return;
    }
    const std::size_t old = d_next - d_peak_half_width;
    d_values.erase(d_values.begin(), d_values.begin() + old);
    d_correlations.erase(d_correlations.begin(), d_correlations.begin() + old);
    d_rotations.erase(d_rotations.begin(), d_rotations.begin() + old);
    d_next -= old;
    d_discarded += old;
}

} // namespace gr::fastpolar
