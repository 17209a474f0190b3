// SPDX-License-Identifier: GPL-3.0-or-later
#include "format_2.h"

#include "core/require.h"
#include "crc32.h"

#include <algorithm>
#include <utility>

namespace fastpolar::modem {
namespace {

/// It gives a balanced preamble that resembles neither itself nor format 1's, at any shift in time
/// or frequency.
constexpr std::uint32_t kFormat2Seed = 0xB59290D8;
constexpr int kHeaderCodedBits = 288;
constexpr int kHeaderEnd =
    Format2::kPreambleSymbols + kHeaderCodedBits + BurstLayout::pilots_for(kHeaderCodedBits);

constexpr int kLengthBits = 12;
constexpr int kModeBits = 4;
constexpr int kNumberBits = 20;
constexpr int kCodewordCrcBits = 16;
constexpr int kPacketCrcBits = 32;

/// The codewords' lengths. A long packet's many codewords lie near the top, so the steps are small.
constexpr std::array kLadder{ 64,   80,   96,   112,  128,  160,  192,  224,  256,
                              320,  384,  448,  512,  640,  768,  896,  1024, 1152,
                              1280, 1408, 1536, 1664, 1792, 1856, 1920, 1984, 2048 };

int payload_bits_for(int coded_bits, double code_rate)
{
    return static_cast<int>(coded_bits * code_rate) - kCodewordCrcBits;
}

/// Long enough for the longest burst.
const std::vector<float>& format_2_sequence()
{
    static const std::vector<float> sequence =
        scrambling_sequence(kFormat2Seed, Format2::symbols_of({ kLargestPacketBytes, 0 }));
    return sequence;
}

/// Bits are one a byte, high bit first. Both functions advance `bits`.
void write_field(std::uint32_t value, int width, std::uint8_t*& bits)
{
    while (width-- > 0) {
        *bits++ = value >> width & 1;
    }
}

std::uint32_t read_field(int width, const std::uint8_t*& bits)
{
    std::uint32_t value = 0;
    while (width-- > 0) {
        value = value << 1 | *bits++;
    }
    return value;
}

} // namespace

PacketHeader PacketHeader::from_bits(const std::array<std::uint8_t, kBits>& bits)
{
    const std::uint8_t* next = bits.data();
    PacketHeader header;
    header.bytes = static_cast<int>(read_field(kLengthBits, next)) + 1;
    header.mode = static_cast<int>(read_field(kModeBits, next));
    header.number = read_field(kNumberBits, next);
    return header;
}

std::array<std::uint8_t, PacketHeader::kBits> PacketHeader::bits() const
{
    std::array<std::uint8_t, kBits> result;
    std::uint8_t* next = result.data();
    write_field(bytes - 1, kLengthBits, next);
    write_field(mode, kModeBits, next);
    write_field(number, kNumberBits, next);
    return result;
}

const std::vector<CodeSize>& format_2_code_sizes()
{
    static const std::vector<CodeSize> sizes = [] {
        std::vector<CodeSize> all{ { PacketHeader::kBits, kHeaderCodedBits } };
        for (const double code_rate : kCodeRates) {
            for (const int coded_bits : kLadder) {
                if (payload_bits_for(coded_bits, code_rate) >= 8 + kPacketCrcBits) {
                    all.push_back({ payload_bits_for(coded_bits, code_rate), coded_bits });
                }
            }
        }
        return all;
    }();
    return sizes;
}

Codewords::Codewords(const PacketHeader& header)
{
    const int bits = 8 * header.bytes + kPacketCrcBits;
    const int most = payload_bits_for(kLadder.back(), header.code_rate());
    count = (bits + most - 1) / most;
    const auto fits = [&](CodeSize size) {
        return size.payload_bits == payload_bits_for(size.coded_bits, header.code_rate()) &&
               count * size.payload_bits >= bits;
    };
    const std::vector<CodeSize>& sizes = format_2_code_sizes();
    code = std::find_if(sizes.begin() + 1, sizes.end(), fits) - sizes.begin();
}

Format2::Format2(Encoders encoders)
    : d_encoders(std::move(encoders)),
      d_header_layout(
          { format_2_sequence().begin(), format_2_sequence().begin() + kPreambleSymbols },
          kPreambleSymbols,
          { kHeaderCodedBits, double{ PacketHeader::kBits } / kHeaderCodedBits },
          &format_2_sequence()[kPreambleSymbols])
{
    const auto matches = [](const auto& encoder, CodeSize size) {
        return encoder && encoder->layout().payload_bits == size.payload_bits &&
               encoder->layout().coded_bits == size.coded_bits;
    };
    const std::vector<CodeSize>& sizes = format_2_code_sizes();
    require(std::equal(d_encoders.begin(), d_encoders.end(), sizes.begin(), sizes.end(), matches),
            "there must be one code for each of air format 2's sizes, in their order");
}

void Format2::map_header(const PacketHeader& header, Samples& symbols) const
{
    std::array<std::uint8_t, kHeaderCodedBits> coded;
    d_encoders.front()->encode(header.bits().data(), 1, coded.data());
    d_header_layout.map(coded.data(), symbols);
}

int Format2::symbols_of(const PacketHeader& header)
{
    const Codewords codewords(header);
    const int coded_bits = codewords.count * codewords.size().coded_bits;
    return kHeaderEnd + coded_bits / static_cast<int>(header.modulation()) +
           BurstLayout::pilots_for(coded_bits);
}

BurstLayout Format2::layout_of(const PacketHeader& header) const
{
    Samples symbols;
    map_header(header, symbols);
    std::vector<float> training(kHeaderEnd);
    std::transform(
        symbols.begin(), symbols.end(), training.begin(), [](Complex x) { return x.real(); });
    const Codewords codewords(header);
    return {
        std::move(training),
        kPreambleSymbols,
        { codewords.count * codewords.size().coded_bits, header.code_rate(), header.modulation() },
        &format_2_sequence()[kHeaderEnd]
    };
}

void Format2::map(const PacketHeader& header,
                  const BurstLayout& layout,
                  const std::uint8_t* payload,
                  Samples& symbols) const
{
    const Codewords codewords(header);
    const auto [payload_bits, coded_bits] = codewords.size();
    std::vector<std::uint8_t> bits(codewords.count * payload_bits);
    std::uint8_t* next = bits.data();
    for (int i = 0; i < header.bytes; ++i) {
        write_field(payload[i], 8, next);
    }
    write_field(crc32(payload, header.bytes), kPacketCrcBits, next);

    std::vector<std::uint8_t> coded(layout.coded_bits());
    std::vector<std::uint8_t> interleaved(layout.coded_bits());
    d_encoders[codewords.code]->encode(bits.data(), codewords.count, coded.data());
    for (int codeword = 0; codeword < codewords.count; ++codeword) {
        for (int bit = 0; bit < coded_bits; ++bit) {
            interleaved[bit * codewords.count + codeword] = coded[codeword * coded_bits + bit];
        }
    }
    layout.map(interleaved.data(), symbols);
}

std::vector<float> Format2::deinterleaved(const Codewords& codewords,
                                          const std::vector<float>& soft)
{
    const int coded_bits = codewords.size().coded_bits;
    std::vector<float> result(soft.size());
    for (int codeword = 0; codeword < codewords.count; ++codeword) {
        for (int bit = 0; bit < coded_bits; ++bit) {
            result[codeword * coded_bits + bit] = soft[bit * codewords.count + codeword];
        }
    }
    return result;
}

bool Format2::extract(const PacketHeader& header,
                      const std::vector<std::uint8_t>& bits,
                      std::vector<std::uint8_t>& payload)
{
    const std::uint8_t* next = bits.data();
    payload.resize(header.bytes);
    for (std::uint8_t& byte : payload) {
        byte = read_field(8, next);
    }
    return read_field(kPacketCrcBits, next) == crc32(payload.data(), payload.size());
}

} // namespace fastpolar::modem
