// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/receiver/burst_check.h"
#include "modem/receiver/burst_receiver.h"
#include "modem/receiver/format_1_demodulator.h"
#include "modem/receiver/repeat_combiner.h"
#include "signals.h"

namespace fastpolar::modem::test {
namespace {

SampleHistory history_of(const Samples& samples)
{
    SampleHistory history;
    history.push(samples.data(), samples.size());
    return history;
}

/// Records the positions of the bursts that it is handed.
class BurstRecorder final : public BurstReceiver
{
public:
    explicit BurstRecorder(const BurstLayout& layout)
        : BurstReceiver(layout, SearchPlan(layout), 4, 1)
    {
    }

    std::vector<std::uint64_t> positions;

private:
    void receive(Burst& burst) override
    {
        if (const auto demodulated = demodulate(burst.detection, layout())) {
            positions.push_back(report_of(*demodulated, 1).sample_position);
            burst.reported = true;
        }
    }
};

} // namespace

TEST(BurstFilter, TunesAndFiltersAndSkipsTheStepsThatHaveNothingToDo)
{
    const TestBurst burst;
    BurstFilter filter(4);
    ASSERT_TRUE(
        filter.load(history_of(burst.on_air(400, 0.5)), { 400, 0.5, 99 }, burst.layout, nullptr));
    const auto plain = filter.filter(0);
    ASSERT_TRUE(plain);
    Samples symbols;
    for (int k = 0; k < burst.layout.symbols(); ++k) {
        symbols.push_back(plain->filtered[BurstFilter::kFirstSymbol + 2 * k] * phasor(-1));
    }
    EXPECT_LT(error_power(symbols, burst.symbols), 0.005);
    for (const unsigned step : { kCancelTones, kWhiten, kSuppressPulses, kRemoveDrift }) {
        EXPECT_FALSE(filter.filter(step)) << step;
    }
}

TEST(BurstDemodulator, MakesOnlyTheAttemptsThatABurstNeeds)
{
    const TestBurst burst;
    const Samples clean = with_noise(burst.on_air(400.3, -0.4), noise_for(9));
    Samples echoed = clean;
    const Samples echo = burst.on_air(412.3, -0.4);
    for (std::size_t i = 0; i < echoed.size(); ++i) {
        echoed[i] += 0.6F * phasor(-0.4 * 2 * kPi * 3) * echo[i]; // In phase with the first path.
    }
    const std::vector<std::pair<Samples, std::string>> cases{
        { clean, "plain" },
        { with_tone(clean, 10, -0.07), "tones cancelled" },
        { echoed, "equalised" },
        { with_noise(burst.on_air(400, -0.4 - 64e-4, 1e-4), noise_for(9)), "drift removed" },
    };
    for (const auto& [samples, last_attempt] : cases) {
        BurstTrace trace;
        const auto result = BurstDemodulator(4).demodulate(
            history_of(samples), { 400, -0.401, 99 }, burst.layout, &trace);
        ASSERT_TRUE(result) << last_attempt;
        const std::string& name = trace.attempts.back().first;
        EXPECT_EQ(name.substr(name.size() - last_attempt.size()), last_attempt);
        EXPECT_LT(error_power(result->symbols, burst.symbols), 0.16) << last_attempt;
        EXPECT_NEAR(result->frequency - result->drift * (1184 - 128) / 2, -0.4, 1e-3);
    }
}

TEST(BurstCheck, MeasuresABurstAndGivesNoiseNoCredit)
{
    const TestBurst burst;
    DemodulatedBurst received{ with_noise(burst.symbols, 1) };
    received.noise_variance = 0.5;
    EXPECT_NEAR(snr_of_all_symbols(burst.layout, received, burst.symbols), 1, 0.12);
    EXPECT_NEAR(snr_of_known_symbols(burst.layout, received), 1, 0.3);
    EXPECT_NEAR(wrong_bits(burst.layout, received, burst.symbols), 0.0786 * 1024, 20);
    // BPSK carries 0.72 bits a symbol at 0 dB.
    EXPECT_NEAR(burst_statistic(received, burst.symbols, 512), (0.72 * 1184 - 512) * kLn2, 40);

    // With no code, a decoder agrees with the sign of every noisy value.
    received.symbols = noise(burst.layout.symbols(), 2);
    Samples guessed = burst.symbols;
    for (std::size_t k = 0; k < guessed.size(); ++k) {
        if (burst.layout.known()[k] == 0) {
            guessed[k] = std::copysign(1.0F, received.symbols[k].real());
        }
    }
    EXPECT_LT(burst_statistic(received, guessed, 1024), 0);
}

TEST(Format1Demodulator, GivesLogLikelihoodRatios)
{
    const TestBurst burst(4096);
    std::vector<SoftBurst> found;
    Format1Demodulator demodulator(
        burst.layout, 4, 1, [&](const auto& each) { found.push_back(each); });
    const Samples samples = with_noise(burst.on_air(500, 0.3), noise_for(0));
    demodulator.push(samples.data(), samples.size());
    ASSERT_EQ(found.size(), 1U);
    double mean = 0;
    for (int bit = 0; bit < 4096; ++bit) {
        mean += found[0].llrs[bit] * (2 * burst.coded[bit] - 1) / 4096;
    }
    EXPECT_NEAR(mean, 4, 0.3); // Four times Es/N0.
    EXPECT_NEAR(found[0].report.snr_db, 0, 0.3);
}

TEST(RepeatCombiner, AddsCopiesOfOneCodewordAndNotThoseOfAnother)
{
    const PacketHeader header{ 10, 1, 7 }; // It has one codeword of 256 bits.
    const auto llrs_of = [](unsigned seed) {
        std::vector<float> llrs;
        for (const Complex value : noise(256, 1, seed)) {
            llrs.push_back(std::copysign(1.5F, value.real()));
        }
        return llrs;
    };
    RepeatCombiner combiner;
    for (const auto& [seed, copies] : { std::pair(1, 1), { 1, 2 }, { 1, 3 }, { 2, 1 }, { 2, 2 } }) {
        std::vector<float> llrs = llrs_of(seed);
        EXPECT_EQ(combiner.combine(header, llrs), copies);
        EXPECT_EQ(llrs[100], copies * llrs_of(seed)[100]);
    }
}

TEST(RepeatCombiner, ForgetsTheOldestNumbersAndTheOldestLlrs)
{
    RepeatCombiner combiner;
    for (std::uint32_t number = 0; number <= RepeatCombiner::kPacketsKept; ++number) {
        EXPECT_TRUE(combiner.deliver({ 1, 0, number }, 5));
    }
    EXPECT_FALSE(combiner.deliver({ 1, 0, 1 }, 5));
    EXPECT_TRUE(combiner.deliver({ 1, 0, 1 }, 6));
    EXPECT_TRUE(combiner.deliver({ 1, 0, 0 }, 5));

    const auto copies_of = [&](std::uint32_t number) {
        std::vector<float> llrs(67 * 2048, 1);
        return combiner.combine({ 4096, 0, number }, llrs);
    };
    for (std::uint32_t number = 0; number <= RepeatCombiner::kLlrsKept / (67 * 2048); ++number) {
        copies_of(number);
    }
    EXPECT_EQ(copies_of(1), 2);
    EXPECT_EQ(copies_of(0), 1);
}

TEST(BurstReceiver, HandsOverEachBurstOnceHoweverTheStreamIsCut)
{
    const TestBurst burst(256);
    Samples samples = burst.on_air(1032, 0.6);
    const std::uint64_t second = samples.size() + 100;
    const Samples more = burst.on_air(132, -0.2);
    samples.insert(samples.end(), more.begin(), more.end() - 64 * 4);
    samples = with_noise(samples, noise_for(5));
    for (const std::size_t step : { std::size_t{ 7 }, samples.size() }) {
        BurstRecorder receiver(burst.layout);
        for (std::size_t first = 0; first < samples.size(); first += step) {
            receiver.push(&samples[first], std::min(step, samples.size() - first));
        }
        EXPECT_EQ(receiver.positions.size(), 1U);
        receiver.flush();
        EXPECT_EQ(receiver.positions, (std::vector<std::uint64_t>{ 1000, second }));
    }
}

} // namespace fastpolar::modem::test
