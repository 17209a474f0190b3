// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse_suppressor.h"

#include "chunks.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace fastpolar::modem {
namespace {

constexpr int kPulseChunkSymbols = 16;
/// A sample under this share of its chunk's mean power lies in a gap. One in seven of noise does.
constexpr float kGapLevel = 0.15F;
/// A pulsed chunk has at least this share of its samples in gaps: over twice what noise has.
constexpr float kLeastGapShare = 0.35F;
/// A pulse ends where the power falls into a gap from this many times `kGapLevel`, about the mean.
constexpr int kEdgeRatio = 6;
/// The lowest quarter of the samples is taken for gaps. Ten times that quantile is three times the
/// mean power of Gaussian noise, and samples under it keep their weight.
constexpr double kGapQuantile = 0.25;
constexpr int kLimitOverQuantile = 10;

FASTPOLAR_HOT int count_pulsed_chunks(const Complex* samples, const Chunks& chunks)
{
    int pulsed = 0;
    for (int c = 0; c < chunks.count; ++c) {
        const Span span = chunks[c];
        const float low = kGapLevel * energy_of(samples + span.first, span.size()) / span.size();
        int gaps = 0;
        int edges = 0;
        for (int i = span.first; i < span.end; ++i) {
            gaps += static_cast<int>(std::norm(samples[i]) < low);
        }
        for (int i = span.first + 1; i < span.end && gaps > kLeastGapShare * span.size(); ++i) {
            edges += static_cast<int>(std::norm(samples[i]) < low &&
                                      std::norm(samples[i - 1]) > kEdgeRatio * low);
        }
        pulsed += static_cast<int>(edges > 1); // One edge may be the end of a burst.
    }
    return pulsed;
}

} // namespace

PulseSuppressor::PulseSuppressor(int samples_per_symbol)
    : d_chunk_length(kPulseChunkSymbols * samples_per_symbol)
{
}

float PulseSuppressor::pulsed_share(const Complex* samples, int count) const
{
    const Chunks chunks(count, d_chunk_length);
    return count > 0 ? float(count_pulsed_chunks(samples, chunks)) / chunks.count : 0;
}

void PulseSuppressor::suppress(Complex* samples, int count)
{
    std::vector<float> powers(count);
    std::transform(
        samples, samples + count, powers.begin(), [](Complex x) { return std::norm(x); });
    const float limit = kLimitOverQuantile * quantile(powers, kGapQuantile);
    for (int i = 0; i < count && limit > 0; ++i) {
        samples[i] *= std::sqrt(limit) / std::max(std::norm(samples[i]), limit);
    }
}

} // namespace fastpolar::modem
