// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/equalise/equaliser.h"
#include "signals.h"

namespace fastpolar::modem::test {
namespace {

Samples raised_cosine_pulse()
{
    Samples values;
    for (int lag = -48; lag <= 48; ++lag) {
        values.emplace_back(raised_cosine(lag / 2.0));
    }
    return values;
}

/// Half-symbol samples as the synchroniser gives them, with a second path `delay` symbols late.
/// The noise has passed the matched filter too, and has a power of `noise_power`.
Samples two_paths(const TestBurst& burst, Complex gain, double delay, double noise_power)
{
    TestBurst noisy = burst;
    noisy.symbols = with_noise(burst.symbols, noise_power);
    Samples samples = noisy.sampled({ 2, 32 });
    const Samples late = burst.sampled({ 2, 32 + 2 * delay });
    for (std::size_t i = 0; i < samples.size(); ++i) {
        samples[i] += gain * late[i];
    }
    return samples;
}

} // namespace

TEST(ChannelEstimator, FindsBothPaths)
{
    const TestBurst burst;
    const Samples samples = two_paths(burst, Complex(0, 0.5), 3, 0.02);
    std::vector<float> symbols;
    for (const Complex symbol : burst.symbols) {
        symbols.push_back(symbol.real());
    }
    ChannelEstimator channel(raised_cosine_pulse());
    channel.fit(&samples[32], symbols, symbols.size(), 0.01);
    EXPECT_NEAR(channel.power(), 1.25, 0.04);
    const Complex j(0, 1);
    EXPECT_LT(error_power(channel.response(3), { -0.4F * j, 0, 0, 1, 0, 0, 0.4F * j }), 1e-4);
}

TEST(Equaliser, MultipathIsSeenOnlyWhereThereIsSome)
{
    const TestBurst burst;
    Samples symbols = with_noise(burst.symbols, 0.7);
    EXPECT_FALSE(has_multipath(symbols, 0.35));
    for (std::size_t k = 7; k < symbols.size(); ++k) {
        symbols[k] += Complex(0, 0.35) * burst.symbols[k - 7];
    }
    EXPECT_TRUE(has_multipath(symbols, 0.35));
}

TEST(Equaliser, ComesCloseToTheMatchedFilterBound)
{
    const TestBurst burst;
    const Samples samples = two_paths(burst, -0.8, 2, 0.2);
    const std::vector<float> amplitudes = burst.full_amplitudes();
    Equaliser equaliser(burst.layout, amplitudes, raised_cosine_pulse());
    equaliser.train(samples, 0.4);
    // With both paths' energy and no interference, the error would be 0.2 / 1.64.
    EXPECT_LT(error_power(equaliser.equalise(samples), burst.symbols), 1.15 * 0.2 / 1.64);
}

} // namespace fastpolar::modem::test
