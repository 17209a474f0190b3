// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fastpolar/soft_type.h>

#include <cstddef>
#include <string>
#include <vector>

namespace gr::fastpolar {

/// Examines the start of a block's input for values that are not what its type says. They would
/// all have one sign, and so decode to a constant word that may well pass the CRC.
class input_watch
{
public:
    struct port {
        soft_type type = soft_type::float32;
        /// Ends the advice on how to give this block hard bits and offset bytes.
        const char* for_bytes = "with soft_type (Input Type) 'bits' or 'uint8'";
        /// Whether `uint8` may hold hard bits.
        bool tells_bits_from_bytes = true;
    };

    /// No warning is given before `min_values` values have been seen.
    input_watch(const port& input, std::size_t min_values) : d_port(input), d_min_values(min_values)
    {
    }

    /// Takes the next items. Returns a warning for the log, at most once, or an empty string.
    std::string examine(const void* items, std::size_t count);
    bool settled() const { return d_settled; }

private:
    std::string diagnosis() const;

    const port d_port;
    const std::size_t d_min_values;
    std::vector<float> d_sample;
    bool d_settled = false;
};

} // namespace gr::fastpolar
