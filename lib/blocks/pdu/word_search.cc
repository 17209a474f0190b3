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

word_search::word_search(const rules& wanted)
    : d_frame_bits(wanted.frame_bits), d_span(d_frame_bits + (wanted.qpsk ? d_frame_bits % 2 : 0)),
      d_reach(std::min(wanted.word.size() - 1, d_frame_bits)),
      d_allow_inverted(wanted.allow_inverted), d_clean(kTile + wanted.word.size() - 1)
{
    std::vector<double> signs;
    signs.reserve(wanted.word.size());
    for (const std::uint8_t bit : wanted.word) {
        signs.push_back(bit != 0 ? 1 : -1);
    }
    d_patterns.push_back(signs);
    if (wanted.qpsk) {
        for (std::size_t i = 0; i < signs.size(); i += 2) {
            std::swap(signs[i], signs[i + 1]);
            signs[i] = -signs[i];
        }
        d_patterns.push_back(signs);
    }
}

float* word_search::room_for(std::size_t count)
{
    forget_the_past();
    d_values.resize(d_values.size() + count);
    return d_values.data() + d_values.size() - count;
}

std::optional<word_search::match> word_search::next(float threshold)
{
    const std::size_t length = d_patterns[0].size();
    while (d_strengths.size() + length <= d_values.size()) {
        score_tile();
    }
    while (d_next + length + d_span <= d_values.size()) {
        const std::size_t at = d_next++;
        if (d_strengths[at] >= threshold && is_peak(at)) {
            return match{ d_forgotten + at, d_strengths[at], d_turns[at] };
        }
    }
    return std::nullopt;
}

void word_search::copy_frame(const match& found, float* frame) const
{
    const float* values = &d_values[found.position - d_forgotten + d_patterns[0].size()];
    const float sign = found.quarter_turns < 2 ? 1 : -1;
    const std::size_t swap = found.quarter_turns % 2;
    for (std::size_t i = 0; i < d_frame_bits; ++i) {
        frame[i] = ((i & swap) != 0 ? -sign : sign) * values[i ^ swap];
    }
}

/// Every window is summed afresh, in doubles. A running sum would remember a huge value, and
/// would depend on how the scheduler cuts the stream.
void word_search::score_tile()
{
    const std::size_t first = d_strengths.size();
    const std::size_t length = d_patterns[0].size();
    const std::size_t count = std::min(kTile, d_values.size() + 1 - length - first);
    for (std::size_t i = 0; i < count + length - 1; ++i) {
        const float value = d_values[first + i];
        d_clean[i] = std::isnan(value) ? 0 : std::clamp(value, -FLT_MAX, FLT_MAX);
    }
    d_strengths.resize(first + count, -1);
    d_turns.resize(first + count);
    for (std::size_t turn = 0; turn < d_patterns.size(); ++turn) {
        std::array<double, kTile> sum{};
        std::array<double, kTile> energy{};
        for (std::size_t tap = 0; tap < length; ++tap) {
            const double sign = d_patterns[turn][tap];
            const double* values = &d_clean[tap];
            for (std::size_t i = 0; i < count; ++i) {
                sum[i] += sign * values[i];
                energy[i] += values[i] * values[i];
            }
        }
        for (std::size_t i = 0; i < count; ++i) {
            const float score = energy[i] > 0 ? sum[i] / std::sqrt(energy[i] * length) : 0;
            const float strength = d_allow_inverted ? std::abs(score) : score;
            if (strength > d_strengths[first + i]) {
                d_strengths[first + i] = strength;
                d_turns[first + i] = turn + (score < 0 ? 2 : 0);
            }
        }
    }
}

/// Only a better match that overlaps this one hides it. The search goes on inside frames, so a
/// false alarm does not cost the true frame that follows.
bool word_search::is_peak(std::size_t at) const
{
    const float* own = &d_strengths[at];
    return std::all_of(
        own - std::min(at, d_reach), own + d_reach + 1, [=](float other) { return other <= *own; });
}

/// Moves memory only when that frees a frame's worth, so that small chunks stay cheap.
void word_search::forget_the_past()
{
    if (d_next < d_reach + d_frame_bits) {
        return;
    }
    const std::size_t old = d_next - d_reach;
    d_values.erase(d_values.begin(), d_values.begin() + old);
    d_strengths.erase(d_strengths.begin(), d_strengths.begin() + old);
    d_turns.erase(d_turns.begin(), d_turns.begin() + old);
    d_next -= old;
    d_forgotten += old;
}

} // namespace gr::fastpolar
