// SPDX-License-Identifier: GPL-3.0-or-later
#include "test_run.h"

#include "core/require.h"

#include <algorithm>
#include <array>

namespace gr::fastpolar {
namespace {

/// Version 1, and kind 0. Kind 1 is a file packet of `tx`.
constexpr std::uint8_t kTestPacketKind = 0x10;
constexpr std::size_t kNumberOffset = 1;
constexpr std::size_t kCountOffset = 4;
constexpr std::size_t kTestHeaderBytes = 7;

void write_24_bits(std::uint64_t value, std::uint8_t* out)
{
    for (int i = 0; i < 3; ++i) {
        out[i] = value >> (16 - 8 * i);
    }
}

std::uint32_t read_24_bits(const std::uint8_t* in) { return in[0] << 16 | in[1] << 8 | in[2]; }

/// Lane (x, y) is element x + 5 y.
using keccak_state = std::array<std::uint64_t, 25>;

std::uint64_t rotate_left(std::uint64_t lane, int bits)
{
    return lane << (bits & 63) | lane >> (-bits & 63);
}

/// Keccak-f[1600], step by step as in section 3.2 of FIPS 202.
void keccak_permute(keccak_state& state)
{
    unsigned lfsr = 1;
    for (int round = 0; round < 24; ++round) {
        std::array<std::uint64_t, 5> parity{};
        for (int i = 0; i < 25; ++i) {
            parity[i % 5] ^= state[i];
        }
        for (int i = 0; i < 25; ++i) { // theta
            state[i] ^= parity[(i + 4) % 5] ^ rotate_left(parity[(i + 1) % 5], 1);
        }
        keccak_state moved{ state[0] };
        for (int t = 0, x = 1, y = 0; t < 24; ++t) { // rho and pi
            const int next_y = (2 * x + 3 * y) % 5;
            moved[y + 5 * next_y] = rotate_left(state[x + 5 * y], (t + 1) * (t + 2) / 2);
            x = y;
            y = next_y;
        }
        for (int row = 0; row < 25; row += 5) { // chi
            for (int x = 0; x < 5; ++x) {
                state[row + x] =
                    moved[row + x] ^ (~moved[row + (x + 1) % 5] & moved[row + (x + 2) % 5]);
            }
        }
        for (int j = 0; j < 7; ++j) { // iota
            state[0] ^= std::uint64_t{ lfsr & 1 } << ((1 << j) - 1);
            lfsr = lfsr << 1 ^ (lfsr >> 7) * 0x171;
        }
    }
}

/// Fills the rest of a packet with SHAKE-128 of its header.
void fill_from_header(std::vector<std::uint8_t>& packet)
{
    constexpr std::size_t kRateBytes = 168;
    keccak_state state{};
    for (std::size_t i = 0; i < kTestHeaderBytes; ++i) {
        state[0] |= std::uint64_t{ packet[i] } << 8 * i;
    }
    state[0] |= std::uint64_t{ 0x1F } << 8 * kTestHeaderBytes; // SHAKE's suffix, and the padding
    state[kRateBytes / 8 - 1] = std::uint64_t{ 1 } << 63;
    for (std::size_t i = 0; kTestHeaderBytes + i < packet.size(); ++i) {
        if (i % kRateBytes == 0) {
            keccak_permute(state);
        }
        packet[kTestHeaderBytes + i] = state[i % kRateBytes / 8] >> 8 * (i % 8);
    }
}

} // namespace

std::vector<std::uint8_t> test_run::packet(std::uint64_t number) const
{
    ::fastpolar::require(bytes >= min_bytes, "a test packet must have at least 8 bytes");
    ::fastpolar::require(count <= max_count, "a run may have at most 16777215 test packets");
    std::vector<std::uint8_t> packet(bytes);
    packet[0] = kTestPacketKind;
    write_24_bits(number, &packet[kNumberOffset]);
    write_24_bits(count, &packet[kCountOffset]);
    fill_from_header(packet);
    return packet;
}

std::optional<test_packet> parse_test_packet(const std::uint8_t* bytes, std::size_t size)
{
    if (size < test_run::min_bytes) {
        return std::nullopt;
    }
    const test_run run{ size, read_24_bits(bytes + kCountOffset) };
    const std::uint32_t number = read_24_bits(bytes + kNumberOffset);
    const std::vector<std::uint8_t> expected = run.packet(number);
    if ((run.count != test_run::endless && number >= run.count) ||
        !std::equal(expected.begin(), expected.end(), bytes)) {
        return std::nullopt;
    }
    return test_packet{ run, number };
}

} // namespace gr::fastpolar
