// SPDX-License-Identifier: GPL-3.0-or-later
#include "impulse_blanker.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <limits>

namespace fastpolar::modem {
namespace {

/// An impulse has this many times the peak power around it. Noise does so once in a million.
constexpr float kImpulseRatio = 5;
/// Chunks on each side that set the surrounding peak. One of three is likely to have no impulse.
constexpr int kSurroundingChunks = 3;
/// Blanking the loudest impulses uncovers weaker ones beside them, so the search is repeated.
constexpr int kBlankingPasses = 3;
/// A disturbance is brief if under one sample in `kBriefOneIn` comes within `kRaisedRatio` of the
/// limit. One that lasts longer may be a narrow signal, which a filter removes at less cost.
constexpr int kBriefOneIn = 8;
constexpr int kRaisedRatio = 3;

constexpr float kNoLimit = std::numeric_limits<float>::infinity();

} // namespace

const std::vector<float>& ImpulseBlanker::blank(Complex* samples, const Chunks& chunks, Complex dc)
{
    d_peaks.resize(chunks.count);
    for (int c = 0; c < chunks.count; ++c) {
        d_peaks[c] = peak_power(samples + chunks[c].first, chunks[c].size(), dc);
    }
    for (int pass = 0; pass < kBlankingPasses && blank_once(samples, chunks, dc);) {
        ++pass;
    }
    return d_peaks;
}

/// The quietest chunk on the louder side, so that the edge of a burst is not taken for an impulse.
float ImpulseBlanker::surrounding_peak(int chunk) const
{
    const int count = static_cast<int>(d_peaks.size());
    float level = 0;
    for (const int side : { -1, 1 }) {
        float least = kNoLimit;
        for (int i = chunk + side; std::abs(i - chunk) <= kSurroundingChunks && i >= 0 && i < count;
             i += side) {
            least = std::min(least, d_peaks[i]);
        }
        level = least == kNoLimit ? level : std::max(level, least);
    }
    return level > 0 ? level : kNoLimit;
}

bool ImpulseBlanker::blank_once(Complex* samples, const Chunks& chunks, Complex dc)
{
    bool blanked = false;
    for (int c = 0; c < chunks.count; ++c) {
        const float limit = kImpulseRatio * surrounding_peak(c);
        const auto loud = [&](Complex x) { return std::norm(x - dc) > limit; };
        const auto raised = [&](Complex x) { return kRaisedRatio * std::norm(x - dc) > limit; };
        const auto brief = [&] {
            const Span around{ chunks[std::max(c - 1, 0)].first,
                               chunks[std::min(c + 1, chunks.count - 1)].end };
            return kBriefOneIn *
                       std::count_if(samples + around.first, samples + around.end, raised) <
                   around.size();
        };
        if (d_peaks[c] > limit && brief()) {
            std::replace_if(samples + chunks[c].first, samples + chunks[c].end, loud, dc);
            d_peaks[c] = peak_power(samples + chunks[c].first, chunks[c].size(), dc);
            blanked = true;
        }
    }
    return blanked;
}

} // namespace fastpolar::modem
