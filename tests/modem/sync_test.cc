// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/dsp/vectors.h"
#include "modem/sync/cycle_slips.h"
#include "modem/sync/drift_estimator.h"
#include "modem/sync/power_segments.h"
#include "modem/sync/signal_share.h"
#include "modem/sync/snr_estimator.h"
#include "modem/sync/symbol_weights.h"
#include "modem/sync/synchroniser.h"
#include "signals.h"

namespace fastpolar::modem::test {

TEST(PreambleFit, FindsTimeFrequencyGainAndNoise)
{
    const TestBurst burst(64);
    Sampling how{ 2, 48.4 };
    how.phase = [](double t) { return 2 + 0.01 * (t - 63.5); };
    Samples samples = with_noise(burst.sampled(how), 0.05);
    scale(samples.data(), samples.size(), 3);
    const PreambleFit fit = fit_preamble(samples.data(), burst.layout, 48, 0, 19);
    EXPECT_NEAR(fit.position, 48.4, 0.1);
    EXPECT_NEAR(fit.frequency, 0.01, 1e-3);
    EXPECT_LT(std::abs(fit.gain - 3.0F * phasor(2)), 0.15);
    EXPECT_NEAR(fit.noise_variance, 0.023, 0.006);
    EXPECT_EQ(fit_preamble(noise(400).data(), burst.layout, 48, 0, 19).statistic, 0);

    const auto statistics = preamble_statistics(burst.sampled().data(), burst.layout, { 44, 53 });
    EXPECT_EQ(std::max_element(statistics.begin(), statistics.end()) - statistics.begin(), 4);
}

TEST(Synchroniser, TracksADriftingPhaseAndAWrongClock)
{
    const TestBurst burst(2048);
    Sampling how{ 2, 48, -5e-4 };
    how.phase = [](double t) { return 0.002 * t + 2e-5 * t * t; };
    const Samples samples = with_noise(burst.sampled(how), 0.2);
    const PreambleFit fit = fit_preamble(samples.data(), burst.layout, 48, 0.004);
    const Synchroniser synchroniser(burst.layout, fit, samples, burst.full_amplitudes());

    const Samples symbols = synchroniser.symbols(samples);
    EXPECT_LT(error_power(symbols, burst.symbols), 0.2);
    EXPECT_NEAR(synchroniser.frequency(), 0.002 + 2e-5 * symbols.size(), 3e-4);
    EXPECT_NEAR(synchroniser.delays().back(), 5e-4 * symbols.size(), 0.1);
    EXPECT_EQ(synchroniser.half_symbols(samples)[2 * (Synchroniser::kBlock + 777)], symbols[777]);
}

TEST(Synchroniser, TracksQpsk)
{
    const TestBurst burst(4096, Modulation::qpsk);
    Sampling how{ 2, 48, 3e-4 };
    how.phase = [](double t) { return 1e-5 * t * t; };
    const Samples samples = with_noise(burst.sampled(how), 0.3);
    const PreambleFit fit = fit_preamble(samples.data(), burst.layout, 48, 0);
    const Synchroniser synchroniser(burst.layout, fit, samples, burst.full_amplitudes());
    // Within 0.2 dB of the noise alone.
    EXPECT_LT(error_power(synchroniser.symbols(samples), burst.symbols), 1.05 * 0.3);
}

TEST(DriftEstimator, MeasuresAFastDriftAndReportsNoneForASteadyBurst)
{
    const TestBurst burst;
    for (const double drift : { -7e-4, 0.0, 1e-4 }) {
        Sampling how;
        how.phase = [=](double t) { return drift * squared(t - 63.5) / 2; };
        const Samples samples = with_noise(burst.sampled(how), 0.7);
        const auto found = estimate_drift(
            burst.layout, fit_preamble(samples.data(), burst.layout, 48, 0), samples);
        EXPECT_EQ(found.has_value(), drift != 0);
        EXPECT_NEAR(found.value_or(0), drift, 1e-5);
    }
}

TEST(CycleSlips, AreUndoneAndTheGroupThatHoldsOneIsErased)
{
    const TestBurst burst;
    const int group = 128 + 10 * 33;
    Samples symbols = burst.symbols;
    Samples expected = burst.symbols;
    scale(&symbols[group + 20], symbols.size() - group - 20, -1);
    scale(&expected[group], 33, 0);
    symbols[128 + 32] = expected[128 + 32] *= -50; // One bad pilot is no slip.
    correct_cycle_slips(burst.layout, 0.2, symbols);
    EXPECT_EQ(symbols, expected);
}

TEST(CycleSlips, OfAQuarterTurnAreUndoneInQpsk)
{
    const TestBurst burst(1024, Modulation::qpsk);
    const int group = 128 + 10 * 17;
    Samples symbols = burst.symbols;
    Samples expected = burst.symbols;
    for (std::size_t k = group + 5; k < symbols.size(); ++k) {
        symbols[k] *= Complex(0, -1);
    }
    scale(&expected[group], 17, 0);
    correct_cycle_slips(burst.layout, 0.2, symbols);
    EXPECT_EQ(symbols, expected);
}

TEST(SignalShare, TellsAGainStepFromACollisionInEitherModulation)
{
    for (const Modulation modulation : { Modulation::bpsk, Modulation::qpsk }) {
        const TestBurst burst(1024, modulation);
        Samples samples = with_noise(burst.sampled(), 0.3);
        std::copy_n(noise(300, 100, 2).begin(), 300, &samples[48 + 400]);
        scale(&samples[48 + 1000], 280, 10);
        const auto segments = measure_signal_shares(
            burst.layout, samples, 48, { { 0, 400 }, { 400, 700 }, { 700, 1000 }, { 1000, 1280 } });
        EXPECT_LT(segments[1].signal_share, 3 * segments[1].share_deviation);
        EXPECT_NEAR(segments[3].signal_share, 0.77, 0.1);
        EXPECT_GT(segments[3].signal_share, 3 * segments[3].share_deviation);
        EXPECT_NEAR(segments[3].power, 121, 15);
    }
}

TEST(PowerSegments, FindWhereThePowerJumpsAndNowhereElse)
{
    Samples samples = noise(2000);
    EXPECT_EQ(steady_power_segments(samples.data(), 2000).size(), 1U);
    scale(&samples[600], 200, 4);
    const std::vector<Span> segments = steady_power_segments(samples.data(), 2000);
    ASSERT_EQ(segments.size(), 3U);
    EXPECT_NEAR(segments[1].first, 600, 4);
    EXPECT_NEAR(segments[1].end, 800, 4);
}

TEST(SymbolWeights, UndoAGainStepAndEraseACollision)
{
    const TestBurst burst;
    Samples samples = with_noise(burst.sampled(), 0.3);
    const Samples collision = noise(200, 100, 2);
    for (int i = 0; i < 200; ++i) {
        samples[600 + i] += collision[i];
    }
    scale(&samples[1500], samples.size() - 1500, 10);
    const std::vector<float> amplitudes = weigh_by_power(burst.layout, samples, 48);
    EXPECT_NEAR(mean_power(samples, { 1600, 2300 }) / mean_power(samples, { 900, 1400 }), 1, 0.35);
    EXPECT_LT(amplitudes[(700 - 48) / 2], 0.02);
    EXPECT_GT(std::min(amplitudes[500], amplitudes[1000]), 0.75);
}

TEST(SymbolWeights, LowerSymbolsThatNoiseOfTheSamePowerHasReplaced)
{
    const TestBurst burst;
    Samples symbols = with_noise(burst.symbols, 0.05);
    std::copy_n(noise(100, 1, 2).begin(), 100, &symbols[500]);
    std::vector<float> amplitudes = burst.full_amplitudes();
    weigh_by_errors(burst.layout, symbols, amplitudes);
    EXPECT_LT(amplitudes[550], 0.1);
    EXPECT_LT(mean_power(symbols, { 510, 590 }), 0.01);
    EXPECT_EQ(amplitudes[400], 1);
}

TEST(SnrEstimator, FindsGainNoiseAndTheBitsVariance)
{
    const TestBurst burst(16384);
    Samples symbols = with_noise(burst.symbols, 0.5);
    scale(symbols.data(), symbols.size(), 0.2);
    const auto snr = estimate_snr(burst.layout, symbols, burst.full_amplitudes(), 0.4);
    ASSERT_TRUE(snr);
    EXPECT_NEAR(snr->gain, 0.2, 0.004);
    EXPECT_NEAR(snr->noise_variance, 0.25, 0.025);
    EXPECT_NEAR(snr->bit_variance, 0.069, 0.015); // BPSK's minimum mean square error at 3 dB.
    EXPECT_FALSE(estimate_snr(burst.layout, Samples(symbols.size()), burst.full_amplitudes(), 1));
}

TEST(SnrEstimator, GivesQpskTheBitVarianceOfBpskAt3DbLess)
{
    const TestBurst burst(16384, Modulation::qpsk);
    const auto snr =
        estimate_snr(burst.layout, with_noise(burst.symbols, 0.25), burst.full_amplitudes(), 0.15);
    ASSERT_TRUE(snr);
    EXPECT_NEAR(snr->gain, 1, 0.02);
    EXPECT_NEAR(snr->noise_variance, 0.125, 0.0125);
    EXPECT_NEAR(snr->bit_variance, 0.069, 0.015);
}

} // namespace fastpolar::modem::test
