// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio_tags.h"

#include <algorithm>
#include <cmath>

namespace gr::fastpolar {
namespace {

/// Keeps every sum of seconds inside 64 bits.
constexpr double kMaxSeconds = 1e18;

/// NaN for anything but a real number.
double parse_number(const pmt::pmt_t& value)
{
    if (value && pmt::is_uint64(value)) {
        return static_cast<double>(pmt::to_uint64(value));
    }
    return value && (pmt::is_real(value) || pmt::is_integer(value)) ? pmt::to_double(value) : NAN;
}

} // namespace

void radio_tags::note(const std::vector<gr::tag_t>& tags)
{
    static const pmt::pmt_t time_key = pmt::intern("rx_time");
    static const pmt::pmt_t frequency_key = pmt::intern("rx_freq");
    static const pmt::pmt_t rate_key = pmt::intern("rx_rate");

    for (const gr::tag_t& tag : tags) {
        state next = d_states.back();
        next.start = std::max(next.start, tag.offset);
        const double number = parse_number(tag.value);
        if (tag.key == time_key) {
            next.time = parse_time(tag.value, next.start);
        } else if (tag.key == frequency_key && std::isfinite(number)) {
            next.frequency = tag.value;
        } else if (tag.key == rate_key && d_fixed_rate == 0 && std::isnormal(number) &&
                   number > 0) {
            if (next.time && next.rate > 0) {
                next.time = advanced(*next.time, next.start, next.rate);
            }
            next.rate = number;
        } else {
            continue;
        }
        d_states.push_back(next);
    }
}

pmt::pmt_t radio_tags::added_to(pmt::pmt_t metadata, std::uint64_t position) const
{
    const auto has_begun = [=](const state& each) { return each.start <= position; };
    const state& now = *(std::partition_point(d_states.begin() + 1, d_states.end(), has_begun) - 1);
    const auto add = [&](const char* key, const pmt::pmt_t& value) {
        metadata = pmt::dict_add(metadata, pmt::intern(key), value);
    };
    if (now.frequency) {
        add("rx_freq", now.frequency);
    }
    if (now.time) {
        const double rate = d_fixed_rate > 0 ? d_fixed_rate : now.rate;
        const timestamp time = rate > 0 ? advanced(*now.time, position, rate) : *now.time;
        add("rx_time",
            pmt::make_tuple(pmt::from_uint64(time.seconds), pmt::from_double(time.fraction)));
        if (time.position != position) {
            add("rx_time_position", pmt::from_uint64(time.position));
        }
    }
    return metadata;
}

void radio_tags::forget_before(std::uint64_t position)
{
    while (d_states.size() > 1 && d_states[1].start <= position) {
        d_states.pop_front();
    }
}

/// UHD writes a tuple of whole and fractional seconds. Others write a pair, or one number.
std::optional<radio_tags::timestamp> radio_tags::parse_time(const pmt::pmt_t& value,
                                                            std::uint64_t position)
{
    double whole = parse_number(value);
    double rest = 0;
    if (value && pmt::is_tuple(value) && pmt::length(value) == 2) {
        whole = parse_number(pmt::tuple_ref(value, 0));
        rest = parse_number(pmt::tuple_ref(value, 1));
    } else if (value && pmt::is_pair(value)) {
        whole = parse_number(pmt::car(value));
        rest = parse_number(pmt::cdr(value));
    }
    if (!(whole >= 0 && rest >= 0 && whole + rest < kMaxSeconds)) {
        return std::nullopt;
    }
    const timestamp time{ static_cast<std::uint64_t>(whole), std::fmod(whole, 1) + rest, position };
    return advanced(time, position, 1);
}

/// Returns the time of the item at `position`, or `time` unchanged if that would overflow.
radio_tags::timestamp
radio_tags::advanced(const timestamp& time, std::uint64_t position, double rate)
{
    const double later = time.fraction + (position - std::min(position, time.position)) / rate;
    if (time.seconds + later >= kMaxSeconds) {
        return time;
    }
    return { time.seconds + static_cast<std::uint64_t>(later), std::fmod(later, 1), position };
}

} // namespace gr::fastpolar
