// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel.h"

#include "ziggurat.h"

#include <algorithm>

namespace fastpolar::simulation {
namespace {

using Purpose = Random::Purpose;

template <class Shape>
const Ziggurat<Shape>& ziggurat()
{
    static const Ziggurat<Shape> tables;
    return tables;
}

float symbol(std::uint8_t bit) { return static_cast<float>(2 * bit - 1); }

void erase(Random random,
           double probability,
           const std::uint8_t* coded,
           int count,
           float sign,
           float* soft)
{
    const auto threshold = static_cast<std::uint64_t>(probability * 0x1p63);
    const std::array<float, 4> outputs{ -sign, sign, 0, 0 };
    Words bits{};
    for (int i = 0; i < count; ++i) {
        bits = i % 2 == 0 ? random.next() : Words{ bits[1] };
        soft[i] = outputs[coded[i] + 2 * static_cast<int>(bits[0] >> 1 < threshold)];
    }
}

} // namespace

void Channel::payload(std::uint64_t frame, int bits, std::uint8_t* packed) const
{
    Random random(key, frame, Purpose::Payload);
    const int bytes = (bits + 7) / 8;
    for (int first = 0; first < bytes; first += 8) {
        std::uint64_t word = random.next()[0];
        for (int i = first; i < std::min(first + 8, bytes); ++i, word >>= 8) {
            packed[i] = static_cast<std::uint8_t>(word);
        }
    }
    packed[bytes - 1] &= 0xFF << (8 * bytes - bits);
}

// The same arithmetic in fewer instructions, where the CPU has them.
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12
[[gnu::flatten, gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]
#endif
void Channel::transmit(std::uint64_t frame,
                       const std::uint8_t* coded,
                       int count,
                       int positive_means,
                       float* soft,
                       std::vector<float>& scratch) const
{
    const float sign = positive_means == 1 ? 1 : -1;
    const Random random(key, frame, Purpose::Noise);
    if (kind == ChannelKind::Erasure) {
        erase(random, level, coded, count, sign, soft);
        return;
    }

    scratch.resize(2 * (count + 3));
    float* const noise = scratch.data();
    ziggurat<Gaussian>().fill(random, { key, frame, Purpose::NoiseRetries }, noise, count);
    // An LLR has mean +-4 Es/N0 and twice that as its variance.
    const float mean = sign * static_cast<float>(4 * level);
    const float deviation = sign * static_cast<float>(std::sqrt(8 * level));
    if (kind == ChannelKind::Awgn) {
        for (int i = 0; i < count; ++i) {
            soft[i] = mean * symbol(coded[i]) + deviation * noise[i];
        }
        return;
    }

    float* const power = noise + count + 3;
    ziggurat<Exponential>().fill(
        { key, frame, Purpose::Fading }, { key, frame, Purpose::FadingRetries }, power, count);
    for (int i = 0; i < count; ++i) {
        soft[i] = mean * symbol(coded[i]) * power[i] + deviation * noise[i] * std::sqrt(power[i]);
    }
}

std::vector<double> gaussian_tail(const Key& key, std::size_t count)
{
    Random random(key, 0, Purpose::NoiseRetries);
    std::vector<double> values(count);
    for (double& value : values) {
        value = Gaussian::tail(random);
    }
    return values;
}

} // namespace fastpolar::simulation
