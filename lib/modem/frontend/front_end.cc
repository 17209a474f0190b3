// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"

#include "dc_remover.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace fastpolar::modem {
namespace {

/// A chunk needs so many symbols and samples for its peak power to be steady.
constexpr int kChunkSymbols = 8;
constexpr int kShortestChunk = 64;
/// A change of peak power by this factor is a jump of level. Steady noise varies by under 10.
constexpr float kLevelJump = 50;
/// As a ratio of powers. Any louder, a segment would drown the others in the filters' side lobes.
constexpr float kBurstDynamicRange = 1e6F;

std::vector<Span> segments_of_steady_peaks(const Chunks& chunks, const std::vector<float>& peaks)
{
    std::vector<Span> segments;
    float least = 0;
    float most = 0;
    for (int c = 0; c < chunks.count; ++c) {
        least = std::min(least, peaks[c]);
        most = std::max(most, peaks[c]);
        if (c == 0 || most > kLevelJump * least) {
            segments.push_back(chunks[c]);
            least = most = peaks[c];
        }
        segments.back().end = chunks[c].end;
    }
    return segments;
}

} // namespace

FrontEnd::FrontEnd(int samples_per_symbol)
    : d_chunk_length(std::max(kShortestChunk, kChunkSymbols * samples_per_symbol))
{
}

void FrontEnd::prepare(Complex* samples, int count, bool is_burst)
{
    if (count == 0) {
        return;
    }
    const Chunks chunks(count, d_chunk_length);
    const DcRemover dc(samples, chunks);
    const std::vector<Span> segments =
        segments_of_steady_peaks(chunks, d_blanker.blank(samples, chunks, dc.typical_dc()));

    std::vector<float> powers;
    float quietest = std::numeric_limits<float>::infinity();
    for (const Span segment : segments) {
        powers.push_back(is_burst
                             ? dc.remove(samples, segment)
                             : energy_of(samples + segment.first, segment.size()) / segment.size());
        quietest = std::isnormal(powers.back()) ? std::min(quietest, powers.back()) : quietest;
    }
    for (std::size_t i = 0; i < segments.size(); ++i) {
        const float unit =
            std::max(quietest, is_burst ? powers[i] / kBurstDynamicRange : powers[i]);
        const float gain = std::isnormal(powers[i]) ? 1 / std::sqrt(unit) : 0;
        scale(samples + segments[i].first, segments[i].size(), gain);
    }
}

} // namespace fastpolar::modem
