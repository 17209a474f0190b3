// SPDX-License-Identifier: GPL-3.0-or-later
#include <fastpolar/frame_encoder.h>

#include "message_map.h"

#include <functional>

namespace fastpolar {

class FrameEncoder::Impl
{
public:
    explicit Impl(FrameLayout layout)
        : d_layout(std::move(layout)), d_words(words_for(d_layout.n)),
          d_runs(message_runs(d_layout, 64)), d_checks(crc_checks(d_layout)), d_free(d_words)
    {
        for (const int position : d_layout.message_positions) {
            toggle_bit(d_free.data(), position);
        }
    }

    const FrameLayout& layout() const { return d_layout; }

    void encode(const std::uint8_t* payload, int segment, bool packed, std::uint8_t* coded) const
    {
        Buffer message;
        Buffer word;
        std::fill_n(message.begin(), d_words, 0);
        std::fill_n(word.begin(), d_words, 0);
        read_data(payload, segment, packed, message);
        append_crc(message);
        for (const BitRun& run : d_runs) {
            word[run.code_word] |= ((message[run.message_word] >> run.message_shift) & run.mask)
                                   << run.code_shift;
        }
        for (const ParityBit& parity : d_layout.parity_bits) {
            for (const int source : parity.sources) {
                toggle_bit(word.data(), parity.position, get_bit(word.data(), source));
            }
        }
        if (d_layout.systematic) {
            complete_systematic(word);
        } else {
            polar_transform(word.data(), d_words);
        }
        transmit(word, coded);
        const std::vector<std::uint8_t>& scrambling = d_layout.scrambling;
        std::transform(scrambling.begin(), scrambling.end(), coded, coded, std::bit_xor<>());
    }

private:
    using Buffer = std::array<std::uint64_t, kMaxLength / 64>;

    void read_data(const std::uint8_t* payload, int segment, bool packed, Buffer& message) const
    {
        const int data_bits = d_layout.segment_data_bits();
        const int start = segment * data_bits - d_layout.filler_bits;
        const int filler = std::clamp(-start, 0, data_bits);
        if (!packed) {
            pack_bits(payload + std::max(start, 0), data_bits - filler, message.data(), filler);
        } else if (start == 0) {
            // Bits past the data stay behind in the last byte, where the CRC is about to go.
            std::memcpy(message.data(), payload, words_for(data_bits, 8));
            const int last = words_for(data_bits) - 1;
            std::transform(
                message.begin(), message.begin() + last + 1, message.begin(), mirror_bytes);
            message[last] &= ~std::uint64_t{ 0 } >> (64 * (last + 1) - data_bits);
        } else {
            for (int i = filler; i < data_bits; ++i) {
                const int at = start + i;
                toggle_bit(message.data(), i, (payload[at / 8] >> (7 - at % 8)) & 1);
            }
        }
    }

    void append_crc(Buffer& message) const
    {
        std::uint64_t crc = d_layout.crc_offset;
        for (int c = 0; c < d_layout.crc_bits; ++c) {
            crc ^= std::uint64_t{ masked_parity(message.data(), d_checks[c]) } << c;
        }
        const int last = d_layout.segment_data_bits() + d_layout.crc_bits - 1;
        for (int c = 0; c < d_layout.crc_bits; ++c) {
            toggle_bit(message.data(), last - c, (crc >> c) & 1U);
        }
    }

    /// Turns `word` into the codeword that agrees with it on the free positions. Encoding twice
    /// does that for a well-formed frozen set. For any other, encoding what is still wrong
    /// converges within log n rounds, because the transform is triangular.
    void complete_systematic(Buffer& word) const
    {
        Buffer wanted;
        Buffer wrong;
        std::copy_n(word.begin(), d_words, wanted.begin());
        std::copy_n(word.begin(), d_words, wrong.begin());
        std::fill_n(word.begin(), d_words, 0);
        for (std::uint64_t any_wrong = 1; any_wrong != 0;) {
            polar_transform(wrong.data(), d_words);
            for (int w = 0; w < d_words; ++w) {
                wrong[w] &= d_free[w];
            }
            polar_transform(wrong.data(), d_words);
            any_wrong = 0;
            for (int w = 0; w < d_words; ++w) {
                word[w] ^= wrong[w];
                wrong[w] = (word[w] ^ wanted[w]) & d_free[w];
                any_wrong |= wrong[w];
            }
        }
    }

    void transmit(const Buffer& word, std::uint8_t* coded) const
    {
        if (d_layout.transmit_order.empty()) {
            unpack_bits(word.data(), d_layout.n, coded);
        }
        for (const int position : d_layout.transmit_order) {
            *coded++ = get_bit(word.data(), position);
        }
    }

    FrameLayout d_layout;
    int d_words;
    std::vector<BitRun> d_runs;
    std::vector<Words> d_checks;
    Words d_free;
};

FrameEncoder::FrameEncoder(FrameLayout layout)
{
    layout.check();
    d_impl = std::make_unique<const Impl>(std::move(layout));
}

FrameEncoder::~FrameEncoder() = default;

const FrameLayout& FrameEncoder::layout() const { return d_impl->layout(); }

void FrameEncoder::encode(const std::uint8_t* payload,
                          std::size_t frames,
                          std::uint8_t* coded,
                          bool packed) const
{
    const FrameLayout& frame = layout();
    for (; frames > 0; --frames, payload += frame.payload_bytes(packed)) {
        std::uint8_t* const end = coded + frame.coded_bits;
        for (int segment = 0; segment < frame.segments; ++segment) {
            d_impl->encode(payload, segment, packed, coded);
            coded += frame.segment_coded_bits();
        }
        coded = std::fill_n(coded, end - coded, 0);
    }
}

} // namespace fastpolar
