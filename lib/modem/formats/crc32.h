// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/crc.hpp>

#include <cstddef>
#include <cstdint>

namespace fastpolar::modem {

/// The CRC-32 of zlib and Ethernet. Air format 2 and the fragments' format both use it.
inline std::uint32_t crc32(const std::uint8_t* bytes, std::size_t size)
{
    boost::crc_32_type crc;
    crc.process_bytes(bytes, size);
    return crc.checksum();
}

} // namespace fastpolar::modem
