// SPDX-License-Identifier: GPL-3.0-or-later
// What the modules that bind GNU Radio classes share.
#pragma once

#include <gnuradio/block.h>

#include <pybind11/pybind11.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

template <class Block, class... Bases>
using block_class =
    pybind11::class_<Block, Bases..., gr::block, gr::basic_block, std::shared_ptr<Block>>;

/// Python passes bits as bytes, one bit a byte.
inline std::vector<std::uint8_t> bits(const std::string& bytes)
{
    return { bytes.begin(), bytes.end() };
}
