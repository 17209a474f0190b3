// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_reader.h"

#include "level_histogram.h"

#include <functional>

namespace fastpolar {
namespace {

constexpr int kQuantizerOverrun = 32;

/// The magnitude that a group of weak values is scaled to. That is fine enough for them, and
/// leaves values that are 1000 times stronger just within `kCertainLevel`.
constexpr float kWeakMagnitude = 16;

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

/// Scales are powers of two, so that integer input gives just what the same floats would.
int exponent_between(int level, int wanted_level)
{
    constexpr int kLift = 256; // Keeps the dividend positive.
    const int nearest = (wanted_level - level + kLift * kLevelsAnOctave + 3) / kLevelsAnOctave;
    return std::clamp(nearest - kLift, kLeastExponent, -kLeastExponent);
}

int count_zeros(const std::int16_t* values, int count)
{
    // Sums of 16 bits vectorise best.
    constexpr int kMostAtOnce = 1 << 15;
    int zeros = 0;
    for (int first = 0; first < count; first += kMostAtOnce) {
        std::uint16_t some = 0;
        for (int i = first; i < std::min(first + kMostAtOnce, count); ++i) {
            some += values[i] == 0;
        }
        zeros += some;
    }
    return zeros;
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
                             const Target& target,
                             const ErasureCheck& erasures)
    : d_layout(layout), d_erasures(erasures), d_target(target),
      d_count(layout.segment_coded_bits()), d_negate(plan.positive_means == 1),
      d_typical_level(plan.typical_level),
      d_enough_typical(
          std::clamp(d_count - erasures.harmless_erasures(), d_count / 2 + 1, d_count)),
      d_received(layout.transmit_order.size() + kQuantizerOverrun + 2)
{
    for (const std::uint8_t bit : layout.scrambling) {
        d_scrambling_signs.push_back(bit != 0 ? -1 : 1);
    }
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
    d_punctured =
        static_cast<int>(std::count(copies.begin(), copies.end(), 0) - layout.shortened.size());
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
    std::int16_t* const out = quantizer_output(channel);
    const Reading reading = std::visit([&](auto* values) { return quantize(values, out); }, soft);
    finish(channel);
    return reading;
}

template <class Soft>
ChannelReader::Reading ChannelReader::quantize(const Soft* soft, std::int16_t* out) const
{
    const Quantizer<Soft> quantizer = std::get<Quantizer<Soft>>(d_target.quantizers);
    const int wanted_level = level_of(static_cast<float>(d_typical_level));
    Scaling scaling{ exponent_between(sample_level(d_target, soft, d_count), wanted_level),
                     d_negate,
                     d_typical_level,
                     d_enough_typical };
    const int typical = d_count > kMostCounted ? 0 : quantizer(soft, d_count, scaling, out);
    if (2 * typical <= d_count) {
        // The first values were not typical of the frame, or most values are zero or huge.
        const int level = LevelHistogram(soft, d_count).median();
        scaling.exponent = level == 0 ? 0 : exponent_between(level, wanted_level);
        quantizer(soft, d_count, scaling, out);
    }
    if (d_count - typical <= d_erasures.harmless_erasures()) {
        return { scaling.exponent, Content::Enough };
    }
    const int zeros = count_zeros(out, d_count);
    if (zeros <= d_erasures.harmless_erasures() || d_erasures.passes(soft)) {
        return { scaling.exponent, Content::Enough };
    }
    return { scaling.exponent, zeros == d_count ? Content::Nothing : Content::TooFew };
}

std::optional<int> ChannelReader::exponent_for_weak_values(SoftPointer soft,
                                                           const Reading& reading,
                                                           const std::int16_t* channel) const
{
    // Two quick tests spare most frames the histogram. The limit is about twice as many values as
    // round to zero in pure noise. Zeros that came as erasures do not count.
    const auto are_many = [this](int zeros, int values) {
        return zeros > values / d_typical_level + 4;
    };
    const int sent = std::min(d_count, d_layout.n);
    const int zeros = count_zeros(channel, d_layout.n) - d_punctured;
    if (!are_many(zeros, sent)) {
        return std::nullopt;
    }
    const int erasures = d_count > sent ? 0 : d_erasures.count_erasures(soft);
    if (!are_many(zeros - erasures, sent - erasures)) {
        return std::nullopt;
    }
    const int level = std::visit(
        [this](auto* values) { return LevelHistogram(values, d_count).weak_group_median(); }, soft);
    const int exponent = exponent_between(level, level_of(kWeakMagnitude));
    return level != 0 && exponent > reading.exponent ? std::optional(exponent) : std::nullopt;
}

void ChannelReader::read_with_exponent(SoftPointer soft, int exponent, std::int16_t* channel)
{
    const auto quantize = [&](const auto* values) {
        using Soft = std::decay_t<decltype(*values)>;
        std::get<Quantizer<Soft>>(d_target.quantizers)(
            values, d_count, { exponent, d_negate, d_typical_level, 0 }, quantizer_output(channel));
    };
    std::visit(quantize, soft);
    finish(channel);
}

float ChannelReader::distance(SoftPointer soft, const Words& x) const
{
    const std::vector<int>& order = d_layout.transmit_order;
    const auto sum = [&](const auto* values) {
        double total = 0;
        for (int i = 0; i < d_count; ++i) {
            const unsigned sent = get_bit(x.data(), order.empty() ? i : order[i]) ^
                                  (d_layout.scrambling.empty() ? 0 : d_layout.scrambling[i]);
            const float against =
                (2 * static_cast<int>(sent ^ d_negate) - 1) * static_cast<float>(values[i]);
            total += against > 0 ? std::min(against, std::numeric_limits<float>::max()) : 0;
        }
        return total;
    };
    return static_cast<float>(
        std::min<double>(std::visit(sum, soft), std::numeric_limits<float>::max()));
}

std::int16_t* ChannelReader::quantizer_output(std::int16_t* channel)
{
    return d_unsent.empty() ? channel : d_received.data();
}

/// Undoes the scrambling and the rate matching.
void ChannelReader::finish(std::int16_t* channel)
{
    std::int16_t* const values = quantizer_output(channel);
    std::transform(d_scrambling_signs.begin(),
                   d_scrambling_signs.end(),
                   values,
                   values,
                   std::multiplies<std::int16_t>());
    if (!d_unsent.empty()) {
        recover(channel);
    }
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
