// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "../program.h"

namespace fastpolar {

/// A survivor of stage I, split at some positions.
struct Candidate {
    /// A word with more than log2(L) + (SPC blocks) splits is never needed.
    static constexpr int kMaxSplits = 12;

    std::int16_t metric = 0;
    std::uint16_t syndrome = 0;
    std::int16_t refund = 0; ///< The most that one more split can cost below its delta.
    std::uint8_t survivor = 0;
    std::uint8_t split_count = 0;
    std::array<std::uint16_t, kMaxSplits> splits{};

    bool can_split(int times = 1) const { return split_count + times <= kMaxSplits; }
    void split(int position) { splits[split_count++] = position; }
};

/// The best few candidates offered so far, best first. The earlier one wins a tie.
class BestWords
{
public:
    void reset(int capacity, int threshold = kLost)
    {
        d_capacity = capacity;
        d_size = 0;
        d_threshold = threshold;
    }

    /// Only a metric below this gets in.
    int threshold() const { return d_threshold; }
    int size() const { return d_size; }
    const Candidate& operator[](int index) const { return d_words[index]; }

    void offer(const Candidate& word)
    {
        if (word.metric >= d_threshold) {
            return;
        }
        int index = d_size < d_capacity ? d_size++ : d_size - 1;
        for (; index > 0 && d_words[index - 1].metric > word.metric; --index) {
            d_words[index] = d_words[index - 1];
        }
        d_words[index] = word;
        if (d_size == d_capacity) {
            d_threshold = d_words[d_size - 1].metric;
        }
    }

private:
    std::array<Candidate, kMaxListSize> d_words;
    int d_capacity = 0;
    int d_size = 0;
    int d_threshold = 0;
};

} // namespace fastpolar
