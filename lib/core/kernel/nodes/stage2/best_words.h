// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/program/program.h"

namespace fastpolar {

inline constexpr int kNoSplit = kMaxNodeLength;

/// A survivor of stage I, split at up to three positions, in one integer.
class Candidate
{
public:
    Candidate() = default;

    Candidate(int metric, int lane, int a = kNoSplit, int b = kNoSplit, int c = kNoSplit)
    {
        const int low = std::min({ a, b, c });
        const int high = std::max({ a, b, c });
        for (const int field :
             { std::min(metric, kLost), lane, high, a + b + c - low - high, low }) {
            d_fields = d_fields << kFieldBits | field;
        }
    }

    int metric() const { return static_cast<int>(d_fields >> 4 * kFieldBits); }
    int lane() const { return field(3); }
    /// In rising order, so any `kNoSplit` comes last.
    std::array<int, 3> splits() const { return { field(0), field(1), field(2) }; }

    bool operator==(Candidate other) const { return d_fields == other.d_fields; }

private:
    static constexpr int kFieldBits = 11;

    int field(int index) const
    {
        return static_cast<int>(d_fields >> index * kFieldBits & ((1 << kFieldBits) - 1));
    }

    std::uint64_t d_fields = 0;
};

/// The best few candidates offered so far, best first. The earlier one wins a tie.
class BestWords
{
public:
    explicit BestWords(int most) : d_words(most) {}

    void reset(int capacity, int threshold = kLost)
    {
        d_capacity = capacity;
        d_size = 0;
        d_threshold = threshold;
    }

    /// Only a metric below this gets in.
    int threshold() const { return d_threshold; }
    int size() const { return d_size; }
    Candidate operator[](int index) const { return d_words[index]; }

    /// Different bases reach the same word, and a list full of copies loses frames.
    bool holds(Candidate word) const
    {
        return std::count(d_words.begin(), d_words.begin() + d_size, word) > 0;
    }

    void offer(Candidate word)
    {
        if (word.metric() >= d_threshold) {
            return;
        }
        int index = d_size < d_capacity ? d_size++ : d_size - 1;
        for (; index > 0 && d_words[index - 1].metric() > word.metric(); --index) {
            d_words[index] = d_words[index - 1];
        }
        d_words[index] = word;
        if (d_size == d_capacity) {
            d_threshold = d_words[d_size - 1].metric();
        }
    }

private:
    std::vector<Candidate> d_words;
    int d_capacity = 0;
    int d_size = 0;
    int d_threshold = 0;
};

} // namespace fastpolar
