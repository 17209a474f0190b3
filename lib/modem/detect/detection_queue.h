// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection.h"

#include <cstdint>
#include <deque>
#include <vector>

namespace fastpolar::modem {

/// Keeps the best detection of each burst until its samples have arrived, and remembers the bursts
/// that were taken. Multipath, overlapping windows and mirror images all detect one burst again.
class DetectionQueue
{
public:
    struct Burst {
        Detection detection;
        bool reported = false; ///< Whether it gave any output.
        /// How many symbols it is known to occupy. That is 0 if it may have been noise.
        int occupied_symbols = 0;
        std::vector<std::uint8_t> content = {}; ///< What it carried, for recognising its copies.
        double forget_at = 0;                   ///< A sample.
    };

    explicit DetectionQueue(int samples_per_symbol) : d_samples_per_symbol(samples_per_symbol) {}

    /// Drops the detection if it duplicates a better one, and replaces those that it betters.
    void add(const Detection& detection);
    /// The earliest first.
    const std::vector<Detection>& waiting() const { return d_waiting; }

    /// Moves the earliest detection to `taken()`, to be remembered for so many symbols.
    Burst& take(int symbols);
    const std::deque<Burst>& taken() const { return d_taken; }
    void forget_before(double sample);

    /// Whether a detection lies in the time and the channel that a burst is known to occupy.
    bool is_inside_a_burst(const Detection& detection) const;
    /// Whether it starts with a reported burst, at any frequency, as an image or a side lobe does.
    bool starts_with_a_burst(const Detection& detection) const;

private:
    double symbols_between(const Detection& a, const Detection& b) const;
    bool overlap(const Detection& a, const Detection& b, double symbols) const;

    int d_samples_per_symbol;
    std::vector<Detection> d_waiting;
    std::deque<Burst> d_taken;
};

} // namespace fastpolar::modem
