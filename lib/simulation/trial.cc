// SPDX-License-Identifier: GPL-3.0-or-later
#include "trial.h"

#include <algorithm>
#include <bitset>
#include <stdexcept>

namespace fastpolar::simulation {
namespace {

/// A batch fills the adaptive decoder's lanes and, for the usual lengths, stays in the L2 cache.
std::size_t frames_a_batch(int coded_bits) { return std::clamp((1 << 17) / coded_bits, 32, 512); }

std::int64_t differing_bits(const std::uint8_t* a, const std::uint8_t* b, std::size_t bytes)
{
    std::size_t count = 0;
    for (std::size_t i = 0; i < bytes; ++i) {
        count += std::bitset<8>(a[i] ^ b[i]).count();
    }
    return static_cast<std::int64_t>(count);
}

} // namespace

void make_frames(const FrameEncoder& encoder,
                 const Channel& channel,
                 int positive_means,
                 std::uint64_t first,
                 std::size_t frames,
                 std::uint8_t* payload,
                 float* soft)
{
    const FrameLayout& layout = encoder.layout();
    std::vector<std::uint8_t> coded(layout.coded_bits);
    std::vector<float> scratch;
    for (std::uint64_t frame = first; frame < first + frames; ++frame) {
        channel.payload(frame, layout.payload_bits, payload);
        encoder.encode(payload, 1, coded.data(), true);
        channel.transmit(frame, coded.data(), layout.coded_bits, positive_means, soft, scratch);
        payload += layout.payload_bytes(true);
        soft += layout.coded_bits;
    }
}

std::vector<FrameError> find_errors(const FrameEncoder& encoder,
                                    const Channel& channel,
                                    const ListDecoder& decoder,
                                    std::uint64_t first,
                                    std::uint64_t frames,
                                    std::size_t max_errors)
{
    const FrameLayout& layout = encoder.layout();
    if (layout.coded_bits != decoder.layout().coded_bits ||
        layout.payload_bits != decoder.layout().payload_bits) {
        throw std::invalid_argument("the encoder and the decoder differ in their frame sizes");
    }
    const std::size_t batch = std::min<std::uint64_t>(frames_a_batch(layout.coded_bits), frames);
    const std::size_t bytes = layout.payload_bytes(true);
    std::vector<std::uint8_t> sent(batch * bytes);
    std::vector<std::uint8_t> found(batch * bytes);
    std::vector<std::uint8_t> crc_ok(batch);
    std::vector<float> soft(batch * layout.coded_bits);
    const DecodeOutput output{ found.data(), crc_ok.data(), nullptr, nullptr, true };
    const int positive_means = decoder.plan().positive_means;

    std::vector<FrameError> errors;
    for (std::uint64_t done = 0; done < frames && errors.size() < max_errors; done += batch) {
        const std::size_t count = std::min<std::uint64_t>(batch, frames - done);
        const std::uint64_t start = first + done;
        make_frames(encoder, channel, positive_means, start, count, sent.data(), soft.data());
        decoder.decode(soft.data(), count, output);
        for (std::size_t i = 0; i < count && errors.size() < max_errors; ++i) {
            const std::uint8_t* const truth = &sent[i * bytes];
            if (!std::equal(truth, truth + bytes, &found[i * bytes])) {
                errors.push_back({ static_cast<std::int64_t>(start + i),
                                   differing_bits(truth, &found[i * bytes], bytes),
                                   crc_ok[i] });
            }
        }
    }
    return errors;
}

} // namespace fastpolar::simulation
