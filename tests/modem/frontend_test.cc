// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/dsp/fir.h"
#include "modem/frontend/dc_remover.h"
#include "modem/frontend/front_end.h"
#include "modem/frontend/pulse_suppressor.h"
#include "modem/frontend/tone_canceller.h"
#include "modem/frontend/whitening_filter.h"
#include "signals.h"

namespace fastpolar::modem::test {

TEST(ImpulseBlanker, BlanksImpulsesAndKeepsABurstsEdge)
{
    Samples clean = noise(4096);
    scale(&clean[3000], 1096, 100);
    Samples samples = clean;
    for (const int i : { 500, 501, 1800 }) {
        samples[i] = 30;
        clean[i] = 0.25;
    }
    samples[3020] = 1e4; // Just inside the burst.
    clean[3020] = 0.25;
    ImpulseBlanker().blank(samples.data(), Chunks(4096, 64), 0.25);
    EXPECT_EQ(samples, clean);
}

TEST(DcRemover, RemovesDcBesideAStrongTone)
{
    const Samples wanted = with_tone(noise(4096), 30, 10.5 / 4096);
    Samples samples = with_tone(wanted, 5, 0);
    const float power =
        DcRemover(samples.data(), Chunks(4096, 64)).remove(samples.data(), { 0, 4096 });
    EXPECT_LT(error_power(samples, wanted), 2e-3);
    EXPECT_NEAR(power, 901, 5);
}

TEST(DcRemover, AShortSegmentLosesTheTypicalDcAndNotItsOwnMean)
{
    Samples samples = with_tone(noise(4096, 0.01), 5, 0);
    std::fill_n(samples.begin(), 40, 6);
    std::fill_n(samples.begin() + 40, 24, 4);
    DcRemover(samples.data(), Chunks(4096, 64)).remove(samples.data(), { 0, 64 });
    EXPECT_NEAR(samples[0].real(), 1, 0.02);
}

TEST(FrontEnd, RemovesABurstsDcAndKeepsUpTo60DbOfItsLevels)
{
    Samples samples = with_tone(noise(8192, 1e-6), 0.02, 0);
    scale(&samples[6144], 2048, 1e4);
    samples[1000] = 1;
    FrontEnd(4).prepare_burst(samples.data(), 8192);
    EXPECT_NEAR(mean_power(samples, { 0, 6144 }), 1, 0.01);
    EXPECT_NEAR(mean_power(samples, { 6144, 8192 }), 1e6, 1e4);
    EXPECT_LT(std::abs(sum_of(samples.data(), 4096)) / 4096, 0.05);
    EXPECT_LT(std::abs(samples[1000]), 1);
}

TEST(FrontEnd, LevelsAWindow)
{
    Samples samples = noise(8192, 1e-6);
    scale(&samples[6144], 2048, 100);
    FrontEnd(4).prepare_window(samples.data(), 8192);
    EXPECT_NEAR(mean_power(samples, { 0, 6144 }), 1, 0.01);
    EXPECT_NEAR(mean_power(samples, { 6144, 8192 }), 1, 0.01);
}

TEST(PulseSuppressor, TellsPulsesFromNoiseAndLetsTheGapsThrough)
{
    const PulseSuppressor suppressor(4);
    Samples samples = with_tone(noise(8192), 1, 0);
    EXPECT_LT(suppressor.pulsed_share(samples.data(), 8192), 0.02);
    Random random(2);
    for (int i = 0; i < 8192; i += 4) {
        samples[i] += 30.0F * random.gaussian();
    }
    EXPECT_GT(suppressor.pulsed_share(samples.data(), 8192), 0.9);
    PulseSuppressor::suppress(samples.data(), 8192);
    const double signal = std::norm(sum_of(samples.data(), 8192) / 8192.0F);
    EXPECT_GT(signal / (mean_power(samples, { 0, 8192 }) - signal), 0.5); // The gaps hold 0.75.
}

TEST(BurstSpectrum, FindsAToneBetweenTwoBinsAndTheDensityBesideIt)
{
    BurstSpectrum spectrum;
    spectrum.measure(with_tone(noise(2048), 3, -0.1003), { 0, 2048 });
    const int group = static_cast<int>((1 - 0.1003) * spectrum.groups().size());
    EXPECT_NEAR(spectrum.frequency_of(group), -0.2006, 0.016);
    EXPECT_NEAR(spectrum.peak_frequency(group) / (2 * kPi), 1 - 0.1003, 0.1 / 2048);
    EXPECT_NEAR(spectrum.usual_density() / (2048 - 2 * 256 * 5.0 / 8), 1, 0.15);
}

TEST(ToneCanceller, SubtractsTonesAndLeavesTheSignal)
{
    const Samples wanted = with_noise(TestBurst().sampled(), 0.1);
    const Span all{ 0, static_cast<int>(wanted.size()) };
    BurstSpectrum spectrum;
    spectrum.measure(wanted, all);
    EXPECT_FALSE(ToneCanceller::has_tone(spectrum));

    Samples samples = with_tone(with_tone(wanted, 30, 0.0731), 1, -0.12);
    spectrum.measure(samples, all);
    ASSERT_TRUE(ToneCanceller::has_tone(spectrum));
    ToneCanceller canceller;
    canceller.cancel(samples, all, spectrum);
    EXPECT_LT(error_power(samples, wanted), 0.03);
    EXPECT_FALSE(ToneCanceller::has_tone(canceller.residual()));
}

TEST(WhiteningFilter, TurnsDownANarrowSignalAndPassesTheRest)
{
    Samples samples = TestBurst().sampled();
    const int count = static_cast<int>(samples.size());
    BurstSpectrum spectrum;
    spectrum.measure(samples, { 0, count });
    EXPECT_FALSE(WhiteningFilter::design(spectrum));

    for (int tone = -20; tone <= 20; ++tone) {
        samples = with_tone(samples, 1, 0.1 + 0.0007 * tone + 1e-5 * tone * tone);
    }
    spectrum.measure(samples, { 0, count });
    const auto filter = WhiteningFilter::design(spectrum);
    ASSERT_TRUE(filter);
    const auto gain = [&](double frequency) {
        return mean_power(filter->apply(with_tone(Samples(300), 1, frequency)), { 100, 200 });
    };
    EXPECT_LT(gain(0.1), 1e-3);
    EXPECT_NEAR(gain(-0.1), 1, 0.25);
}

} // namespace fastpolar::modem::test
