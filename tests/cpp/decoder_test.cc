// SPDX-License-Identifier: GPL-3.0-or-later
// The encoder and the decoder as callers see them, on random codes and plans.
#include "random_plans.h"

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <thread>

namespace fastpolar::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

struct Decoded {
    Bytes bits;
    Bytes crc_ok;
    std::vector<float> metric;

    bool operator==(const Decoded& other) const
    {
        return bits == other.bits && crc_ok == other.crc_ok && metric == other.metric;
    }
};

/// Decodes `batch` frames a call.
template <class Soft>
Decoded decode(const ListDecoder& decoder,
               const std::vector<Soft>& soft,
               std::size_t batch = 1000,
               bool packed = false)
{
    const std::size_t width = decoder.layout().coded_bits;
    const std::size_t bytes = decoder.layout().payload_bytes(packed);
    const std::size_t frames = soft.size() / width;
    Decoded out{ Bytes(frames * bytes), Bytes(frames), std::vector<float>(frames) };
    for (std::size_t at = 0; at < frames; at += batch) {
        decoder.decode(
            &soft[at * width],
            std::min(batch, frames - at),
            { &out.bits[at * bytes], &out.crc_ok[at], &out.metric[at], nullptr, packed });
    }
    return out;
}

/// A random code and plan, with frames to go through them.
struct Trial {
    Random random;
    FrameLayout layout;
    DecoderPlan plan;
    std::size_t frames;
    Bytes payload;
    Bytes coded;

    Trial(int seed, std::size_t frame_count)
        : random(seed), layout(random_layout(random, 2 << random.below(seed % 8 == 0 ? 11 : 7))),
          frames(frame_count), payload(frames * layout.payload_bits),
          coded(frames * layout.coded_bits)
    {
        const int longest = 1 << random.below(layout.n > 256 ? 5 : 8);
        for (int size = 1; size <= longest; size *= 2) {
            if (size == longest || (layout.crc_bits > 0 && random.one_in(3))) {
                plan.schedules.push_back(random_schedule(random, pattern_of(layout), size));
            }
        }
        plan.positive_means = random.below(2);
        std::generate(payload.begin(), payload.end(), [&] { return random.below(2); });
        FrameEncoder(layout).encode(payload.data(), frames, coded.data());
    }

    template <class Soft>
    std::vector<Soft> receive(int amplitude, int deviation)
    {
        std::vector<Soft> soft(coded.size());
        std::transform(coded.begin(), coded.end(), soft.begin(), [&](int bit) {
            const int value =
                (bit == plan.positive_means ? amplitude : -amplitude) + random.noise(deviation);
            return static_cast<Soft>(std::clamp<double>(
                value, std::numeric_limits<Soft>::lowest(), std::numeric_limits<Soft>::max()));
        });
        return soft;
    }
};

Bytes pack(const Bytes& bits, std::size_t width)
{
    const std::size_t bytes = (width + 7) / 8;
    Bytes packed(bits.size() / width * bytes);
    for (std::size_t i = 0; i < bits.size(); ++i) {
        packed[i / width * bytes + i % width / 8] |= bits[i] << (7 - i % width % 8);
    }
    return packed;
}

TEST(Decoder, LightNoiseIsUndoneOnEveryKindOfLayout)
{
    for (int seed = 0; seed < scaled(400) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Trial trial(seed, 3);
        const Bytes packed = pack(trial.payload, trial.layout.payload_bits);
        Bytes coded(trial.coded.size(), 2);
        FrameEncoder(trial.layout).encode(packed.data(), trial.frames, coded.data(), true);
        EXPECT_EQ(coded, trial.coded);

        const std::vector<float> soft = trial.receive<float>(100, 16);
        for (const bool reference : { false, true }) {
            trial.plan.reference = reference;
            const ListDecoder decoder(trial.layout, trial.plan);
            EXPECT_TRUE(decode(decoder, soft) ==
                        (Decoded{ trial.payload, Bytes(3, 1), { 0, 0, 0 } }));
            EXPECT_EQ(decode(decoder, soft, 2, true).bits, packed);
        }
    }
}

/// Prints a digest, which must also be the same on the other architecture.
TEST(Decoder, ResultsDependOnTheFrameAlone)
{
    std::uint32_t digest = 0;
    for (int seed = 0; seed < scaled(150) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Trial trial(seed, 37);
        const int amplitude = 1 + trial.random.below(40);
        const auto bytes = trial.receive<std::int8_t>(amplitude, 1 + trial.random.below(40));
        const auto shorts = trial.receive<std::int16_t>(9000, 7000);
        const ListDecoder first(trial.layout, trial.plan);
        const Decoded of_bytes = decode(first, std::vector<float>(bytes.begin(), bytes.end()));
        const Decoded of_shorts = decode(first, std::vector<float>(shorts.begin(), shorts.end()));
        for_each_target(simd_targets(), [&](const std::string& target) {
            const ListDecoder decoder(trial.layout, trial.plan);
            EXPECT_TRUE(decode(decoder, bytes, 1 + trial.random.below(6)) == of_bytes) << target;
            EXPECT_TRUE(decode(decoder, shorts) == of_shorts) << target;
        });
        for (const std::uint8_t bit : of_shorts.bits) {
            digest = digest * 31 + bit;
        }
        for (const float metric : of_bytes.metric) {
            digest = digest * 31 + static_cast<std::uint32_t>(metric * 64);
        }
    }
    std::printf("digest %08x\n", digest);
}

TEST(Decoder, HostileSoftValuesGiveBitsAndSilenceFails)
{
    using Limits = std::numeric_limits<float>;
    const std::vector<float> kinds = { 0,
                                       Limits::quiet_NaN(),
                                       Limits::infinity(),
                                       Limits::max(),
                                       Limits::min(),
                                       Limits::denorm_min(),
                                       1 };
    for (int seed = 0; seed < scaled(300) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Trial trial(seed, kinds.size());
        std::vector<float> soft(trial.coded.size());
        for (std::size_t i = 0; i < soft.size(); ++i) {
            // Frame f draws on the first f + 1 kinds, so the first two frames are silent.
            const int frame = static_cast<int>(i) / trial.layout.coded_bits;
            const int kind = trial.random.one_in(2) ? frame : trial.random.below(frame + 1);
            soft[i] = trial.random.one_in(2) ? kinds[kind] : -kinds[kind];
        }
        trial.plan.reference = seed % 5 == 0;
        const Decoded out = decode(ListDecoder(trial.layout, trial.plan), soft);
        EXPECT_EQ(out.crc_ok[0] + out.crc_ok[1], 0);
        EXPECT_LE(*std::max_element(out.bits.begin(), out.bits.end()), 1);
        EXPECT_TRUE(
            std::all_of(out.metric.begin(), out.metric.end(), [](float m) { return m >= 0; }));
    }
}

TEST(Decoder, EitherSignGivesThePayloadOrIsRefused)
{
    int accepted = 0;
    const int trials = scaled(300);
    for (int seed = 0; seed < trials && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Trial trial(seed, 3);
        trial.plan.allow_inverted = true;
        std::vector<std::int16_t> soft = trial.receive<std::int16_t>(100, 0);
        const auto second = soft.begin() + trial.layout.coded_bits;
        std::transform(second, soft.end(), second, std::negate<>());
        try {
            const Decoded out = decode(ListDecoder(trial.layout, trial.plan), soft, 2, true);
            EXPECT_EQ(out.bits, pack(trial.payload, trial.layout.payload_bits));
            EXPECT_EQ(out.crc_ok, Bytes(3, 1));
            ++accepted;
        } catch (const std::invalid_argument& error) {
            EXPECT_NE(std::string(error.what()).find("allow_inverted"), std::string::npos);
        }
    }
    EXPECT_GT(accepted, trials / 2);
}

/// In odd trials, two values in three are 1000 times stronger, so that some frames are retried. The
/// shortest of those frames have too few weak values to notice, and may come out wrong.
TEST(Decoder, CandidatesStartWithThePayloadAndRise)
{
    for (int seed = 0; seed < scaled(200) && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Trial trial(seed, 5);
        std::vector<float> soft = trial.receive<float>(100, 16);
        for (std::size_t i = 0; i < soft.size() && seed % 2 == 1; ++i) {
            soft[i] *= trial.random.one_in(3) ? 1 : 1000;
        }
        trial.plan.reference = seed % 5 == 0;
        const std::size_t places = trial.plan.schedules.back().list_size;
        const std::size_t width = trial.layout.payload_bits;
        Bytes bits(trial.frames * places * width, 2);
        std::vector<float> metric(trial.frames * places, -1);
        ListDecoder(trial.layout, trial.plan)
            .candidates(soft.data(), trial.frames, { bits.data(), nullptr, metric.data() });
        EXPECT_LE(*std::max_element(bits.begin(), bits.end()), 1);
        for (std::size_t frame = 0; frame < trial.frames; ++frame) {
            const float* const metrics = &metric[frame * places];
            EXPECT_TRUE(metrics[0] >= 0 && std::is_sorted(metrics, metrics + places));
            if (seed % 2 == 0) {
                const std::uint8_t* const first = &bits[frame * places * width];
                EXPECT_TRUE(std::equal(first, first + width, &trial.payload[frame * width]));
            }
        }
    }
}

TEST(Threads, TeamsAndOverlappingCallersAgreeWithOneThread)
{
    for (int seed = 1; seed < 8; ++seed) {
        Trial trial(seed, 300);
        const std::vector<float> soft = trial.receive<float>(30, 25);
        trial.plan.reference = seed == 1;
        const Decoded expected = decode(ListDecoder(trial.layout, trial.plan), soft);
        trial.plan.threads = 2 + seed % 3;
        const ListDecoder decoder(trial.layout, trial.plan);
        std::vector<std::thread> callers;
        for (const std::size_t batch : { 7, 70, 300 }) {
            callers.emplace_back([&, batch] {
                for (int round = 0; round < 3; ++round) {
                    EXPECT_TRUE(decode(decoder, soft, batch) == expected);
                }
            });
        }
        std::for_each(callers.begin(), callers.end(), std::mem_fn(&std::thread::join));
    }
}

/// A damaged plan is refused, or else is another sound plan for the same code.
TEST(Plan, DamageIsCaughtOnEntry)
{
    int refused = 0;
    const int trials = scaled(600);
    for (int seed = 0; seed < trials && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        Trial trial(seed, 1);
        std::vector<Node>& nodes = trial.plan.schedules.back().nodes;
        Node& node = nodes[trial.random.below(static_cast<int>(nodes.size()))];
        const int junk = trial.random.below(20) - 2;
        if (seed % 4 == 0) {
            node.kind = static_cast<NodeKind>(junk & 15);
        } else if (seed % 4 == 1) {
            node.length = junk;
        } else if (seed % 4 == 2) {
            node.block_mask = junk;
        } else {
            nodes.resize(nodes.size() + (junk % 2 == 0 ? 1 : -1));
        }
        try {
            const ListDecoder decoder(trial.layout, trial.plan);
            EXPECT_EQ(decode(decoder, trial.receive<float>(100, 16)).bits, trial.payload);
        } catch (const std::invalid_argument&) {
            ++refused;
        }
    }
    EXPECT_GT(refused, trials / 2);
}

} // namespace
} // namespace fastpolar::test
