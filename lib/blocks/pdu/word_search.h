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
    struct rules {
        std::vector<std::uint8_t> word;
        std::size_t frame_bits = 0;
        bool allow_inverted = true;
        bool qpsk = false;
    };

    struct match {
        std::uint64_t position = 0; ///< Of the word's first bit in the stream.
        float strength = 0;
        /// Anticlockwise, if a pair's first value is the real part. Only QPSK has odd ones.
        int quarter_turns = 0;
    };

    explicit word_search(const rules& wanted);

    /// Where to write the stream's next values, before any other call.
    float* room_for(std::size_t count);
    /// The next match whose whole frame has arrived.
    std::optional<match> next(float threshold);
    /// Writes the frame of the latest match, turned back.
    void copy_frame(const match& found, float* frame) const;
    /// No later match starts before this.
    std::uint64_t position() const { return d_forgotten + d_next; }

private:
    void score_tile();
    bool is_peak(std::size_t at) const;
    void forget_the_past();

    std::size_t d_frame_bits;
    /// Values that must follow a word: its frame, in whole symbols.
    std::size_t d_span;
    /// How far a match hides weaker ones. Never past its frame, or the last one would be held.
    std::size_t d_reach;
    bool d_allow_inverted;
    /// The word's signs, and for QPSK those after a quarter turn.
    std::vector<std::vector<double>> d_patterns;
    std::vector<double> d_clean;

    /// Element i of the other two is the best match with the values from d_values[i] on.
    std::vector<float> d_values;
    std::vector<float> d_strengths;
    std::vector<std::uint8_t> d_turns;
    std::size_t d_next = 0;
    std::uint64_t d_forgotten = 0;
};

} // namespace gr::fastpolar
