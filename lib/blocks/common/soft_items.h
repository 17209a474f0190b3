// SPDX-License-Identifier: GPL-3.0-or-later
// The items of each soft_type.
#pragma once

#include <gnuradio/fastpolar/soft_type.h>

#include <stdexcept>

namespace gr::fastpolar {

/// Calls `use` with `items` as a pointer of their own type.
template <class Use>
auto with_items(soft_type type, const void* items, const Use& use)
{
    switch (type) {
    case soft_type::float32:
        return use(static_cast<const float*>(items));
    case soft_type::int16:
        return use(static_cast<const std::int16_t*>(items));
    case soft_type::int8:
        return use(static_cast<const std::int8_t*>(items));
    case soft_type::uint8:
    case soft_type::bits:
        return use(static_cast<const std::uint8_t*>(items));
    }
    throw std::invalid_argument("soft_type must be float32, int16, int8, uint8 or bits");
}

inline int size_of(soft_type type)
{
    return with_items(type, nullptr, [](const auto* item) { return int{ sizeof(*item) }; });
}

} // namespace gr::fastpolar
