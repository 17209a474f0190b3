// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::fastpolar {

/// Finds a sync word in one stream of soft values, however that is cut into pieces.
class word_search
{
public:
    struct settings {
        std::vector<std::uint8_t> word;
        std::size_t frame_bits = 0;
        bool allow_inverted = true;
        bool qpsk = false;
    };

    struct match {
        std::uint64_t position = 0; ///< Of the word's first bit in the stream.
        float correlation = 0;
        /// Anticlockwise, if a pair's first value is the real part. Only QPSK has odd ones.
        int quarter_turns = 0;
    };

    explicit word_search(const settings& given);

    /// Extends the stream by `count` values, which the caller must write before any other call.
    float* append(std::size_t count);
    /// The next match whose whole frame has arrived.
    std::optional<match> next(float threshold);
    /// Writes the frame of the latest match, with its rotation undone.
    void copy_frame(const match& found, float* frame) const;
    /// No later match starts before this.
    std::uint64_t position() const { return d_discarded + d_next; }

private:
    void score_tile();
    bool is_peak(std::size_t at) const;
    void discard_old_values();

    std::size_t d_frame_bits;
    /// Values that must follow a word: its frame, in whole symbols.
    std::size_t d_span;
    /// A match suppresses weaker ones within this distance. It is at most a frame, because the
    /// last frame of a stream would otherwise wait for values that never come.
    std::size_t d_peak_half_width;
    bool d_allow_inverted;
    /// The word's signs, and for QPSK those after a quarter turn.
    std::vector<std::vector<double>> d_patterns;
    std::vector<double> d_finite_values;

    /// Element i of the next two vectors describes the best match that starts at d_values[i].
    std::vector<float> d_values;
    std::vector<float> d_correlations;
    std::vector<std::uint8_t> d_rotations;
    std::size_t d_next = 0;
    std::uint64_t d_discarded = 0;
};

} // namespace gr::fastpolar
