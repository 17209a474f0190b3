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
    ChannelEstimator channel(raised_cosine_pulse());
    channel.fit(&samples[32], burst.symbols, burst.symbols.size(), 0.01);
    EXPECT_NEAR(channel.power(), 1.25, 0.04);
    const Complex j(0, 1);
    EXPECT_LT(error_power(channel.response(3), { -0.4F * j, 0, 0, 1, 0, 0, 0.4F * j }), 1e-4);
}

TEST(Equaliser, MultipathIsSeenOnlyWhereThereIsSome)
{
    const TestBurst burst;
    Samples symbols = with_noise(burst.symbols, 0.7);
    EXPECT_FALSE(has_multipath(burst.layout, symbols, 0.35));
    for (std::size_t k = 7; k < symbols.size(); ++k) {
        symbols[k] += Complex(0, 0.35) * burst.symbols[k - 7];
    }
    EXPECT_TRUE(has_multipath(burst.layout, symbols, 0.35));
}

TEST(Equaliser, ComesCloseToTheMatchedFilterBound)
{
    for (const Modulation modulation : { Modulation::bpsk, Modulation::qpsk }) {
        const TestBurst burst(2048, modulation);
        const double noise_power = 0.2 / burst.layout.bits_per_symbol();
        const Samples samples = two_paths(burst, 0.8F * phasor(2.5), 2, noise_power);
        const std::vector<float> amplitudes = burst.full_amplitudes();
        Equaliser equaliser(burst.layout, amplitudes, raised_cosine_pulse());
        equaliser.train(samples, 0.4);
        // That is the noise over both paths' energy, with no interference.
        EXPECT_LT(error_power(equaliser.equalise(samples), burst.symbols),
                  1.15 * noise_power / 1.64);
    }
}

} // namespace fastpolar::modem::test
