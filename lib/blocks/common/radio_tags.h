// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace gr::fastpolar {

/// Follows a radio's `rx_time`, `rx_freq` and `rx_rate` tags, for the metadata of PDUs that are
/// cut from its stream. Positions are those of the tags. Make a new one for each stream.
class radio_tags
{
public:
    /// A `rate`, in items a second, overrules `rx_rate`.
    explicit radio_tags(double rate = 0) : d_fixed_rate(rate) {}

    /// Takes the tags of the next items, in order. Other keys and unusable values are ignored.
    void note(const std::vector<gr::tag_t>& tags);

    /// Adds `rx_freq` and `rx_time` for the item at `position`, as far as they are known. Without
    /// a rate the time is the latest tag's own, and `rx_time_position` says which item had it.
    pmt::pmt_t added_to(pmt::pmt_t metadata, std::uint64_t position) const;

    /// Bounds the memory. No position before this one may be asked for afterwards.
    void forget_before(std::uint64_t position);

private:
    struct timestamp {
        std::uint64_t seconds = 0;
        double fraction = 0;
        std::uint64_t position = 0;
    };

    /// The radio's settings from position `start` on.
    struct state {
        std::uint64_t start = 0;
        std::optional<timestamp> time;
        pmt::pmt_t frequency;
        double rate = 0;
    };

    static std::optional<timestamp> parse_time(const pmt::pmt_t& value, std::uint64_t position);
    static timestamp advanced(const timestamp& time, std::uint64_t position, double rate);

    double d_fixed_rate;
    std::deque<state> d_states{ state{} };
};

} // namespace gr::fastpolar
