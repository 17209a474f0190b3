// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel.h"

#include "fading.h"
#include "ziggurat.h"

#include <algorithm>

namespace fastpolar::simulation {
namespace {

using Purpose = Random::Purpose;

/// The generators write whole vectors.
constexpr int kOverrun = 8;

const Ziggurat& ziggurat()
{
    static const Ziggurat tables;
    return tables;
}

float symbol(std::uint8_t bit) { return static_cast<float>(2 * bit - 1); }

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
    scratch.resize(2 * (count + kOverrun));
    float* const noise = scratch.data();
    float* const uniform = noise + count + kOverrun;
    if (kind == ChannelKind::Rayleigh || kind == ChannelKind::Erasure) {
        fill_uniform(
            { key, frame, Purpose::Fading }, { key, frame, Purpose::MoreFading }, uniform, count);
    }
    if (kind == ChannelKind::Erasure) {
        const auto probability = static_cast<float>(level);
        for (int i = 0; i < count; ++i) {
            const int arrived = uniform[i] > probability;
            soft[i] = sign * static_cast<float>((2 * coded[i] - 1) * arrived);
        }
        return;
    }

    ziggurat().fill(
        { key, frame, Purpose::Noise }, { key, frame, Purpose::NoiseRetries }, noise, count);
    // An LLR has mean +-4 Es/N0 and twice that as its variance.
    const float mean = sign * static_cast<float>(4 * level);
    const float deviation = sign * static_cast<float>(std::sqrt(8 * level));
    if (kind == ChannelKind::Hard) {
        for (int i = 0; i < count; ++i) {
            soft[i] = std::copysign(1.0F, mean * symbol(coded[i]) + deviation * noise[i]);
        }
        return;
    }
    if (kind == ChannelKind::Awgn) {
        for (int i = 0; i < count; ++i) {
            soft[i] = mean * symbol(coded[i]) + deviation * noise[i];
        }
        return;
    }

    for (int i = 0; i < count; ++i) {
        const float power = fade_power(uniform[i]);
        soft[i] = mean * symbol(coded[i]) * power + deviation * noise[i] * std::sqrt(power);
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
