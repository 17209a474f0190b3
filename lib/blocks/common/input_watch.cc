// SPDX-License-Identifier: GPL-3.0-or-later
#include "input_watch.h"

#include "soft_items.h"

#include <fastpolar/soft_input.h>

#include <algorithm>
#include <cmath>

namespace gr::fastpolar {
namespace {

constexpr std::size_t kMaxValues = 4096;
constexpr int kOffset = 128;
/// Correlate Access Code sets bit 1 of a byte as its flag, so a hard bit can be as large as 3.
constexpr int kFlaggedOne = 3;

/// Data jump between their levels. A slow drift is a filter that is still filling, such as a DC
/// blocker, and may well keep one sign for thousands of values.
bool is_smooth(const std::vector<float>& values)
{
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    const auto jumps = [limit = (*high - *low) / 4](float a, float b) {
        return std::abs(a - b) > limit;
    };
    return *low < *high && std::adjacent_find(values.begin(), values.end(), jumps) == values.end();
}

} // namespace

std::string input_watch::examine(const void* items, std::size_t count)
{
    if (d_settled) {
        return "";
    }
    const bool has_other_sign = with_items(d_port.type, items, [&](const auto* values) {
        for (std::size_t i = 0; i < count && d_sample.size() < kMaxValues; ++i) {
            const auto value = static_cast<float>(values[i]);
            if (value < 0 || (d_port.type == soft_type::uint8 && value > kOffset)) {
                return true;
            }
            // Skip a constant run at the start: a stream may idle at any level before its data.
            if (d_sample.size() != 1 || value != d_sample.front()) {
                d_sample.push_back(value);
            }
        }
        return false;
    });
    const bool enough = d_sample.size() >= std::min(d_min_values, kMaxValues);
    std::string warning = enough && !has_other_sign ? diagnosis() : "";
    d_settled = has_other_sign || !warning.empty() || d_sample.size() == kMaxValues;
    return warning;
}

std::string input_watch::diagnosis() const
{
    const std::string effect = ". Its frames cannot decode rightly, whatever crc_ok says. ";
    const auto has_more_than = [&](int most) {
        return std::any_of(d_sample.begin(), d_sample.end(), [=](float v) { return v > most; });
    };
    if (d_port.type == soft_type::bits) {
        return has_more_than(kFlaggedOne)
                   ? "the input holds bytes other than 0 and 1, of which only the low bit is read. "
                     "For soft values, soft_type (Input Type) is 'int8' or 'uint8'"
                   : "";
    }
    const std::string kind(::fastpolar::unsigned_kind(d_sample.data(), 1, d_sample.size()));
    if (kind.empty() || is_smooth(d_sample)) {
        return "";
    }
    if (d_port.type != soft_type::uint8) {
        return "the input holds no negative value, and looks like " + kind + effect +
               "Subtract the value that means 'unknown', or send bits and offset values as "
               "bytes, " +
               d_port.for_bytes;
    }
    if (!has_more_than(1)) {
        return d_port.tells_bits_from_bytes ? ""
                                            : "the input looks like " + kind +
                                                  ", so soft_type (Input Type) should be 'bits'";
    }
    // A weak all-zero codeword lies just under 128, so an offset near 128 is no mistake.
    return kind.find("128") != std::string::npos
               ? ""
               : "the input never rises above 128, and looks like " + kind + effect +
                     "In offset bytes, 128 must be the value that means 'unknown'";
}

} // namespace gr::fastpolar
