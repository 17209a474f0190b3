// SPDX-License-Identifier: GPL-3.0-or-later
// Air format 2, as docs/air-format-2.md defines it. It is released: its bursts may never change.
#pragma once

#include "burst_layout.h"

#include <fastpolar/frame_encoder.h>

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

namespace fastpolar::modem {

inline constexpr int kLargestPacketBytes = 4096;
inline constexpr std::uint32_t kPacketNumbers = 1 << 20;
inline constexpr std::array<double, 4> kCodeRates{ 1.0 / 4, 1.0 / 2, 3.0 / 4, 7.0 / 8 };

struct PacketHeader {
    static constexpr int kBits = 36;
    static constexpr int kKnownModes = 8;

    int bytes = 1;
    int mode = 0; ///< An index into `kCodeRates`, plus 4 for QPSK.
    std::uint32_t number = 0;

    static int mode_for(Modulation modulation, int rate_index)
    {
        return rate_index + (modulation == Modulation::qpsk ? 4 : 0);
    }
    Modulation modulation() const { return mode >= 4 ? Modulation::qpsk : Modulation::bpsk; }
    double code_rate() const { return kCodeRates[mode % 4]; }

    /// One bit a byte.
    static PacketHeader from_bits(const std::array<std::uint8_t, kBits>& bits);
    std::array<std::uint8_t, kBits> bits() const;
};

struct CodeSize {
    int payload_bits;
    int coded_bits;
};

/// The lengths of the format's codes: the header's, and then the ladder of each rate in turn.
const std::vector<CodeSize>& format_2_code_sizes();

/// How a packet is cut into codewords.
struct Codewords {
    explicit Codewords(const PacketHeader& header);

    CodeSize size() const { return format_2_code_sizes()[code]; }

    int code = 0; ///< An index into `format_2_code_sizes`.
    int count = 0;
};

/// Turns packets into symbols, and soft values and decoded bits back.
class Format2
{
public:
    static constexpr int kPreambleSymbols = 128;
    using Encoders = std::vector<std::shared_ptr<const FrameEncoder>>;

    /// Takes an encoder for each of `format_2_code_sizes`, or throws std::invalid_argument.
    explicit Format2(Encoders encoders);

    /// The layout of a burst's preamble and header.
    const BurstLayout& header_layout() const { return d_header_layout; }
    void map_header(const PacketHeader& header, Samples& symbols) const;

    /// The layout of a whole burst, whose mode must be a known one.
    BurstLayout layout_of(const PacketHeader& header) const;
    static int symbols_of(const PacketHeader& header);
    /// Sets `symbols` to those of a whole burst, which has this `layout`.
    void map(const PacketHeader& header,
             const BurstLayout& layout,
             const std::uint8_t* payload,
             Samples& symbols) const;

    /// Sorts the soft values of a burst into one codeword after another.
    static std::vector<float> deinterleaved(const Codewords& codewords,
                                            const std::vector<float>& soft);
    /// Sets `payload` from the codewords' decoded bits, and returns whether its CRC-32 passes.
    static bool extract(const PacketHeader& header,
                        const std::vector<std::uint8_t>& bits,
                        std::vector<std::uint8_t>& payload);

private:
    Encoders d_encoders;
    BurstLayout d_header_layout;
};

} // namespace fastpolar::modem
