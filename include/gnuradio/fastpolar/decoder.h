// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/list_decoder.h>
#include <gnuradio/sync_block.h>

#include <cstdint>
#include <memory>

namespace gr::fastpolar {

enum class soft_type : std::uint8_t { float32, int16, int8 };

struct decoder_options {
    soft_type input = soft_type::float32;
    /// Write eight payload bits a byte, high bit first.
    bool packed = false;
    /// Put a boolean `crc_ok` tag on every frame.
    bool crc_tag = true;
};

/// One frame an item: `coded_bits` soft values in, a payload out.
class decoder : public gr::sync_block
{
public:
    using sptr = std::shared_ptr<decoder>;

    static sptr make(const std::shared_ptr<const ::fastpolar::ListDecoder>& core,
                     const decoder_options& options = {});

    /// Totals since the block was made. Any thread may read them while the flowgraph runs.
    virtual std::uint64_t frames() const = 0;
    virtual std::uint64_t crc_failures() const = 0;

protected:
    using gr::sync_block::sync_block;
};

/// `decoder` on plain streams. A tag moves to the first item of its frame.
class stream_decoder : public gr::block
{
public:
    using sptr = std::shared_ptr<stream_decoder>;

    static sptr make(const std::shared_ptr<const ::fastpolar::ListDecoder>& core,
                     const decoder_options& options = {});

    virtual std::uint64_t frames() const = 0;
    virtual std::uint64_t crc_failures() const = 0;

protected:
    using gr::block::block;
};

} // namespace gr::fastpolar
