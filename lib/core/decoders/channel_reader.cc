// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_reader.h"

namespace fastpolar {
namespace {

constexpr int kQuantizerOverrun = 32;

std::int16_t level_of(float value)
{
    std::uint32_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    return static_cast<std::int16_t>((bits << 1) >> 21);
}

bool is_finite_nonzero(std::int16_t level)
{
    return static_cast<std::uint16_t>(level - kLowestLevel) < kInfiniteLevel - kLowestLevel;
}

template <class Soft>
int sample_level(const Target& target, const Soft* soft, int count)
{
    std::array<Soft, kSampleSize> padded;
    if (count < kSampleSize) {
        std::fill(std::copy_n(soft, count, padded.begin()), padded.end(), Soft{});
        soft = padded.data();
    }
    return std::get<Sampler<Soft>>(target.samplers)(soft);
}

/// The median level of the finite values that are not zero. Zero if there is none.
template <class Soft>
int median_level(const Soft* soft, int count)
{
    std::array<int, kInfiniteLevel> histogram{};
    int used = 0;
    for (int i = 0; i < count; ++i) {
        const std::int16_t level = level_of(soft[i]);
        if (is_finite_nonzero(level)) {
            ++histogram[level];
            ++used;
        }
    }
    int level = 0;
    for (int below = 0; 2 * below < used;) {
        below += histogram[++level];
    }
    return level;
}

/// Scales are powers of two, so that integer input gives just what the same floats would.
int exponent_between(int level, int wanted_level)
{
    constexpr int kLift = 256; // Keeps the dividend positive.
    const int nearest = (wanted_level - level + kLift * kLevelsAnOctave + 3) / kLevelsAnOctave;
    return std::clamp(nearest - kLift, -126, 126);
}

std::int16_t clipped_sum(std::int16_t a, std::int16_t b)
{
    // Each is within the certain level, so bounding one term keeps the sum in 16 bits.
    constexpr std::int16_t kHigh = kCertainLevel - 1;
    const auto sum = static_cast<std::int16_t>(std::min(a, kHigh) + b);
    return std::min<std::int16_t>(std::max<std::int16_t>(sum, -kHigh), kHigh);
}

} // namespace

ChannelReader::ChannelReader(const FrameLayout& layout,
                             const DecoderPlan& plan,
                             const Target& target)
    : d_target(target), d_count(layout.segment_coded_bits()), d_negate(plan.positive_means == 1),
      d_typical_level(plan.typical_level),
      d_received(layout.transmit_order.size() + kQuantizerOverrun + 2)
{
    const std::vector<int>& order = layout.transmit_order;
    if (order.empty()) {
        return;
    }
    d_unsent.resize(layout.n);
    for (const int position : layout.shortened) {
        d_unsent[position] = kCertainLevel;
    }
    for (int i = 0; i < d_count; ++i) {
        if (i > 0 && order[i] == order[i - 1] + 1) {
            ++d_runs.back().length;
        } else {
            d_runs.push_back({ i, order[i], 1 });
        }
    }
    std::vector<std::size_t> copies(layout.n);
    for (const int position : order) {
        ++copies[position];
    }
    const std::size_t rounds = *std::max_element(copies.begin(), copies.end());
    if (rounds * layout.n > 8 * d_runs.size()) {
        return;
    }
    d_runs.clear();
    d_round.resize(layout.n);
    // Two values past the quantizer's reach stand for what was not sent.
    const int unknown = d_count + kQuantizerOverrun;
    d_received.data()[unknown + 1] = kCertainLevel;
    d_sources.assign(rounds * layout.n, unknown);
    for (const int position : layout.shortened) {
        d_sources[position] = unknown + 1;
    }
    for (int i = d_count - 1; i >= 0; --i) {
        d_sources[--copies[order[i]] * layout.n + order[i]] = i;
    }
}

ChannelReader::Reading ChannelReader::read(SoftPointer soft, std::int16_t* channel)
{
    std::int16_t* const out = d_unsent.empty() ? channel : d_received.data();
    const Reading reading = std::visit([&](auto* values) { return quantize(values, out); }, soft);
    if (!d_unsent.empty()) {
        recover(channel);
    }
    return reading;
}

template <class Soft>
ChannelReader::Reading ChannelReader::quantize(const Soft* soft, std::int16_t* out) const
{
    const Quantizer<Soft> quantizer = std::get<Quantizer<Soft>>(d_target.quantizers);
    const int wanted_level = level_of(static_cast<float>(d_typical_level));
    Scaling scaling{ exponent_between(sample_level(d_target, soft, d_count), wanted_level),
                     d_negate,
                     d_typical_level };
    bool silent = false;
    if (d_count > kMostCounted || 2 * quantizer(soft, d_count, scaling, out) <= d_count) {
        // The first values were not typical of the frame, or most values are zero or huge.
        const int level = median_level(soft, d_count);
        scaling.exponent = level == 0 ? 0 : exponent_between(level, wanted_level);
        quantizer(soft, d_count, scaling, out);
        silent = std::all_of(out, out + d_count, [](std::int16_t value) { return value == 0; });
    }
    return { power_of_two(-scaling.exponent), silent };
}

void ChannelReader::recover(std::int16_t* channel)
{
    const std::int16_t* const received = d_received.data();
    const std::size_t n = d_unsent.size();
    if (d_sources.empty()) {
        std::copy_n(d_unsent.data(), n, channel);
    }
    for (const Run& run : d_runs) {
        std::int16_t* const sums = channel + run.position;
        std::transform(sums, sums + run.length, received + run.received, sums, clipped_sum);
    }
    for (std::size_t first = 0; first < d_sources.size(); first += n) {
        const std::uint32_t* const sources = d_sources.data() + first;
        std::int16_t* const out = first == 0 ? channel : d_round.data();
#pragma GCC unroll 8
        for (std::size_t i = 0; i < n; ++i) {
            out[i] = received[sources[i]];
        }
        if (first > 0) {
            std::transform(channel, channel + n, out, channel, clipped_sum);
        }
    }
}

} // namespace fastpolar
