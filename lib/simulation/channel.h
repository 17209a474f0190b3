// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "random.h"

#include <vector>

namespace fastpolar::simulation {

enum class ChannelKind { Awgn, Rayleigh, Erasure, Hard };

/// A seeded, endless series of frames: a random payload for each, and what the channel does to it.
struct Channel {
    ChannelKind kind = ChannelKind::Awgn;
    double level = 1; ///< Es/N0 as a ratio, or the probability of an erasure.
    Key key{};

    /// Writes a frame's payload, packed high bit first, with zeros after the last bit.
    void payload(std::uint64_t frame, int bits, std::uint8_t* packed) const;

    /// Writes the LLRs of a frame's coded bits, a positive one standing for `positive_means`.
    /// The erasure channel gives -1, 0 and 1, and hard decisions are -1 and 1.
    void transmit(std::uint64_t frame,
                  const std::uint8_t* coded,
                  int count,
                  int positive_means,
                  float* soft,
                  std::vector<float>& scratch) const;
};

/// Draws from the Gaussian generator's tail alone, which a test could not otherwise fill.
std::vector<double> gaussian_tail(const Key& key, std::size_t count);

} // namespace fastpolar::simulation
