// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/dsp/fir.h"
#include "modem/dsp/interpolator.h"
#include "modem/dsp/kalman_tracker.h"
#include "modem/dsp/matched_filter.h"
#include "modem/dsp/oscillator.h"
#include "modem/dsp/sample_history.h"
#include "modem/dsp/spectrum.h"
#include "modem/dsp/statistics.h"
#include "signals.h"

namespace fastpolar::modem::test {

TEST(Fft, PutsAToneInItsBinAndTakesItBack)
{
    Fft fft(96);
    const Samples tone = with_tone(Samples(96), 1, 5.0 / 96);
    std::copy(tone.begin(), tone.end(), fft.in());
    fft.forward();
    EXPECT_NEAR(std::abs(fft.out()[5] - 96.0F), 0, 1e-3);
    EXPECT_NEAR(energy_of(fft.out(), 96), 96 * 96, 0.1);
    std::copy_n(fft.out(), 96, fft.in());
    fft.inverse();
    EXPECT_NEAR(std::abs(fft.out()[7] / 96.0F - tone[7]), 0, 1e-5);
}

TEST(Spectrum, ItsFloorIgnoresAStrongTone)
{
    Fft fft(4096);
    const Samples samples = with_tone(noise(4096), 30, 1000.5 / 4096);
    std::copy(samples.begin(), samples.end(), fft.in());
    Spectrum spectrum;
    spectrum.measure(fft, { 0, 4096 }, 1024, 64);
    const double density = 4096 - 2 * 1024 * 5.0 / 8; // The taper's power is 3/8.
    EXPECT_NEAR(spectrum[1000 / 64].floor / density, 1, 0.25);
    EXPECT_GT(spectrum[1000 / 64].peak, 1e6 * density);
    EXPECT_NEAR(spectrum[-1].mean / density, 1, 0.4);
}

TEST(Oscillator, StaysOnFrequencyOverALongBurst)
{
    Samples values(100'001, 1);
    shift_frequency(values.data(), values.size(), 2 * kPi * 0.123);
    EXPECT_LT(error_power(values, with_tone(Samples(values.size()), 1, 0.123)), 1e-12);
}

TEST(Oscillator, SweepsAboutTheCentre)
{
    Samples values(50'000, 1);
    sweep_frequency(values.data(), values.size(), 3e-5, 700.5);
    for (const int i : { 0, 700, 49'999 }) {
        EXPECT_LT(std::abs(values[i] - phasor(1.5e-5 * squared(i - 700.5))), 1e-4);
    }
}

TEST(Pulse, MatchesItsFormulasInTimeAndFrequency)
{
    for (const double t : { 0.0, 0.3, 1 / 1.4, 1.0, 2.5 }) {
        EXPECT_NEAR(pulse(t), root_raised_cosine(t), 1e-5);
        EXPECT_NEAR(filtered_pulse(t), raised_cosine(t), 1e-3);
    }
    EXPECT_NEAR(2 * (1 - raised_cosine(0.01)) / 1e-4, kPeakCurvature, 0.01);
    EXPECT_NEAR(pulse_gain(-0.325), 1, 1e-9);
    EXPECT_NEAR(pulse_gain(0.5), std::sqrt(0.5), 1e-9);
    EXPECT_NEAR(pulse_gain(0.675), 0, 1e-9);
}

TEST(Fir, ConvolvesWithNoDelay)
{
    const Complex j(0, 1);
    EXPECT_EQ(convolved(Samples{ 1, 0, 0, j }, Samples{ 2, 3, j }),
              (Samples{ 3, j, 2.0F * j, 3.0F * j }));
}

TEST(MatchedFilter, TurnsThePulseIntoARaisedCosineAtAnyRate)
{
    const TestBurst burst(64);
    const Samples expected = burst.sampled({ 2, 0 });
    for (const int rate : { 2, 3, 8 }) {
        const Samples samples = burst.sampled({ rate, 10.0 * rate, 0, root_raised_cosine });
        Samples filtered(2 * burst.symbols.size());
        MatchedFilter(rate).apply(&samples[10 * rate], burst.symbols.size(), filtered.data());
        EXPECT_LT(error_power(filtered, expected), 3e-4) << rate;
    }
}

TEST(Interpolator, GivesValuesAndSlopesBetweenSamples)
{
    const double frequency = 0.15; // In cycles a half symbol.
    const Samples tone = with_tone(Samples(100), 1, frequency);
    Samples values(20);
    Samples slopes(20);
    interpolate_symbols(tone.data(), 10.3, 20, values.data(), slopes.data());
    for (int k = 0; k < 20; ++k) {
        const Complex value = phasor(2 * kPi * frequency * (10.3 + 2 * k));
        EXPECT_LT(std::abs(values[k] - value), 0.01);
        EXPECT_LT(std::abs(slopes[k] - value * Complex(0, 4 * kPi * frequency)), 0.05);
    }
}

TEST(KalmanTracker, WithNoProcessNoiseItsSmoothedTrackIsTheLeastSquaresLine)
{
    Random random;
    KalmanTracker tracker({}, { 1e6, 1e6 }, 0, {});
    double mean = 0;
    double slope = 0;
    for (int step = 0; step <= 40; ++step) {
        const double measured = 3 + 0.2 * step + random.gaussian().real();
        tracker.update(2 * (measured - tracker.predicted().value), 2);
        mean += measured / 41;
        slope += measured * (step - 20) / 5740; // The sum of (step - 20) squared.
    }
    tracker.smooth();
    EXPECT_NEAR(tracker[0].value, mean - 20 * slope, 1e-3);
    EXPECT_NEAR(tracker[0].slope, slope, 1e-4);
}

TEST(KalmanTracker, TheTrueProcessNoiseHasTheLowestCost)
{
    Random random;
    KalmanTracker tracker({}, { 1, 1e-6 }, 0, { 0.5, 0 });
    double walk = 0;
    for (int step = 0; step < 500; ++step) {
        const Complex change = random.gaussian();
        walk += change.real();
        tracker.update(2 * (walk + change.imag() - tracker.predicted().value), 2);
    }
    EXPECT_LT(tracker.cost(), tracker.replayed({ 0.2, 1 }).cost());
    EXPECT_LT(tracker.cost(), tracker.replayed({ 5, 1 }).cost());
}

TEST(Statistics, SoftDecisionsAndTheSnrAreRight)
{
    for (const float x : { -9.0F, -1.0F, 0.2F, 2.0F }) {
        EXPECT_NEAR(soft_decision(x), std::tanh(x), 0.025);
    }
    SignCorrelation correlation;
    for (const Complex value : with_noise(Samples(20'000, -1), 0.5)) {
        correlation.add(-1, value.real());
    }
    EXPECT_NEAR(correlation.snr(), 2, 0.06);
    EXPECT_NEAR(correlation.detection_statistic() / 20'000, 0.5 * std::log(5), 0.015);
}

TEST(SampleHistory, GivesZerosForWhatIsMissingOrNotFinite)
{
    SampleHistory history;
    const Samples samples{ 1, 2, 3, 4, 5, NAN, 7 };
    history.push(samples.data(), samples.size());
    history.forget_before(4);
    Samples copy(6, 9);
    const Span valid = history.copy(3, 6, copy.data());
    EXPECT_EQ(copy, (Samples{ 0, 5, 0, 7, 0, 0 }));
    EXPECT_EQ(std::pair(valid.first, valid.end), std::pair(1, 4));
}

} // namespace fastpolar::modem::test
