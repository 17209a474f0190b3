// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/detect/detection_queue.h"
#include "modem/detect/preamble_detector.h"
#include "signals.h"

namespace fastpolar::modem::test {
namespace {

/// Of 1024 symbols at 4 samples each.
Channeliser window_of(const Samples& samples)
{
    Fft wide(4096);
    std::copy_n(samples.begin(), 4096, wide.in());
    return { wide, { 0, 4096 }, 256 };
}

std::vector<Detection> detections_in(const Samples& samples, PreambleDetector& detector)
{
    SampleHistory history;
    history.push(samples.data(), samples.size());
    std::vector<Detection> all;
    while (detector.settled() < history.end()) {
        const std::vector<Detection> found = detector.search_next_window(history);
        all.insert(all.end(), found.begin(), found.end());
    }
    return all;
}

} // namespace

TEST(Channeliser, CutsOutABurstAndLeavesAToneBehind)
{
    const TestBurst burst;
    const Samples samples = with_noise(burst.on_air(0, 700.0 / 1024), 0.01);
    std::vector<float> gains;
    for (int bin = -1024; bin < 1024; ++bin) {
        gains.push_back(pulse_gain(bin / 1024.0));
    }
    Fft narrow(2048);
    window_of(with_tone(samples, 3, 0.2)).extract(700, gains, narrow);
    Samples symbols;
    for (int k = 100; k < 900; ++k) {
        symbols.push_back(narrow.out()[2 * k] * phasor(-1));
    }
    EXPECT_LT(error_power(symbols, { burst.symbols.begin() + 100, burst.symbols.end() }), 0.1);
}

TEST(Channeliser, LowersTheGainsOnlyWhereAnotherSignalStands)
{
    Samples samples = noise(4096);
    Random random(2);
    for (int bin = 160; bin < 320; ++bin) {
        const Samples tone = with_tone(Samples(4096), 0.3, bin / 4096.0);
        const Complex gain = random.gaussian();
        for (int i = 0; i < 4096; ++i) {
            samples[i] += gain * tone[i];
        }
    }
    const Channeliser window = window_of(samples);
    std::vector<float> gains(2048, 1);
    window.attenuate_narrow_signals(0, gains);
    EXPECT_LT(gains[1024 + 240], 0.02);
    EXPECT_EQ(gains[1024 - 240], 1);
    window.flatten(0, gains);
    EXPECT_LT(gains[1024 + 240], 0.15);
    EXPECT_EQ(gains[1024 - 240], 1);
}

TEST(CoarseFrequencyEstimator, FindsACarrierAnywhereInItsRange)
{
    CoarseFrequencyEstimator estimator(SearchPlan(TestBurst().layout), 1.3);
    for (const double frequency : { -1.29, -0.455, 0.0, 0.3001, 1.0 }) {
        const std::vector<int> bins =
            estimator
                .carriers(window_of(with_noise(TestBurst().on_air(0, frequency), noise_for(-1))))
                .steady;
        ASSERT_FALSE(bins.empty()) << frequency;
        EXPECT_NEAR(bins[0], frequency * 1024, 1);
    }
    std::size_t false_carriers = 0;
    for (int seed = 0; seed < 100; ++seed) {
        const auto found = estimator.carriers(window_of(noise(4096, 1, seed)));
        false_carriers += found.steady.size() + found.drifting.size();
    }
    EXPECT_LT(false_carriers, 100U);
}

TEST(CoarseFrequencyEstimator, FollowsADriftingCarrierThroughTheWindow)
{
    const TestBurst burst;
    const auto found =
        CoarseFrequencyEstimator(SearchPlan(burst.layout), 1.3)
            .carriers(window_of(with_noise(burst.on_air(0, 0.8, 1e-4), noise_for(6))));
    ASSERT_GE(found.drifting.size(), 7U);
    for (int segment = 0; segment < 7; ++segment) {
        const double middle = 128 * (segment + 1);
        EXPECT_NEAR(found.drifting[segment] / 1024.0, 0.8 + 1e-4 * middle, 0.006);
    }
}

TEST(PreambleCorrelator, PeaksAtThePreamblesTimeAndFrequency)
{
    const TestBurst burst;
    Sampling how{ 2, 301 };
    how.phase = [](double t) { return 2 * kPi * -8 / 1024 * t; };
    Samples window = with_noise(burst.sampled(how), 0.5);
    window.resize(2048);
    const auto peaks =
        PreambleCorrelator(burst.layout, 1024).correlate(window, { 10, 1700 }, 3, 4, 60);
    ASSERT_EQ(peaks.size(), 1U);
    EXPECT_EQ(std::pair(peaks[0].lag, peaks[0].bin), std::pair(301, -8));
    EXPECT_NEAR(peaks[0].score, 128, 30);
}

TEST(SearchPlan, ItsWindowsCoverEveryTimeAndEndWithinTheBurst)
{
    for (const int preamble : { 128, 1024 }) {
        for (const int coded_bits : { 2, 100, 1024, 65536 }) {
            const SearchPlan plan(preamble, preamble + coded_bits + 1, coded_bits, 0.5);
            EXPECT_GE(plan.lags.size(), 2 * plan.hop);
            EXPECT_LE(plan.lags.end / 2 + preamble + plan.taper, plan.window + 1);
            EXPECT_GE(plan.lags.first / 2 + 1, plan.taper);
            EXPECT_LE(plan.window - plan.lags.first / 2, plan.burst_symbols + kGuardSymbols + 1);
        }
    }
}

TEST(PreambleDetector, FindsAWeakBurstFarOffTuneAndNothingElse)
{
    const TestBurst burst;
    PreambleDetector detector(burst.layout, SearchPlan(burst.layout), 4, 1.3);
    const auto found =
        detections_in(with_noise(burst.on_air(9000.4, -0.9), noise_for(-1)), detector);
    ASSERT_FALSE(found.empty());
    for (const Detection& detection : found) {
        EXPECT_NEAR(detection.sample, 9000.4, 0.6);
        EXPECT_NEAR(detection.frequency, -0.9, 1e-3);
    }
}

TEST(PreambleDetector, FindsABarePreambleAtTheExpectedFrequencyOnly)
{
    TestBurst burst;
    std::fill(burst.symbols.begin() + 128, burst.symbols.end(), 0);
    const Samples samples = with_noise(burst.on_air(3000, 0.7), noise_for(-3));
    for (const bool expected : { false, true }) {
        PreambleDetector detector(burst.layout, SearchPlan(burst.layout), 4, 1.3);
        detector.expect({ expected ? 0.705 : -0.7 });
        EXPECT_EQ(detections_in(samples, detector).empty(), !expected);
    }
}

TEST(DetectionQueue, KeepsTheBestDetectionOfEachBurst)
{
    DetectionQueue queue(4);
    for (const Detection detection : { Detection{ 9000, 0, 20 },
                                       Detection{ 1000, 0.3, 25 },
                                       Detection{ 1020, 0.3, 50 },
                                       Detection{ 1004, -0.7, 30 },
                                       Detection{ 1010, -1.2, 21 } }) {
        queue.add(detection);
    }
    std::vector<double> statistics;
    for (const Detection& detection : queue.waiting()) {
        statistics.push_back(detection.statistic);
    }
    EXPECT_EQ(statistics, (std::vector<double>{ 50, 21, 20 }));
}

TEST(DetectionQueue, RemembersAReportedBurstUntilItIsOver)
{
    DetectionQueue queue(4);
    queue.add({ 1000, 0, 50 });
    DetectionQueue::Burst& burst = queue.take(1000);
    burst.reported = true;
    burst.occupied_symbols = 1000;
    queue.add({ 1002, 0, 60 });
    EXPECT_TRUE(queue.waiting().empty());
    EXPECT_TRUE(queue.is_inside_a_burst({ 3000, 0.5, 20 }));
    EXPECT_FALSE(queue.is_inside_a_burst({ 3000, 1.5, 20 }));
    EXPECT_TRUE(queue.starts_with_a_burst({ 1030, 1.5, 20 }));
    EXPECT_FALSE(queue.starts_with_a_burst({ 1100, 1.5, 20 }));
    queue.forget_before(4990);
    EXPECT_EQ(queue.taken().size(), 1U);
    queue.forget_before(5010);
    EXPECT_TRUE(queue.taken().empty());
}

} // namespace fastpolar::modem::test
