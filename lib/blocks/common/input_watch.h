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
        /// How to hand the block hard bits and offset bytes.
        const char* for_bytes = "with soft_type (Input Type) 'bits' or 'uint8'";
        /// Whether `uint8` may hold hard bits.
        bool tells_bits_from_bytes = true;
    };

    /// It judges no fewer values than `least`.
    input_watch(const port& input, std::size_t least) : d_port(input), d_least(least) {}

    /// Takes the next items. Once at most, it returns a warning for the log.
    std::string examine(const void* items, std::size_t count);
    bool settled() const { return d_settled; }

private:
    std::string verdict() const;

    const port d_port;
    const std::size_t d_least;
    std::vector<float> d_sample;
    bool d_settled = false;
};

} // namespace gr::fastpolar
