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

/// For a block that derives from `with_pdu_queue`.
template <class Block, class... Bases>
auto queued_block_class(pybind11::module_& module, const char* name)
{
    return block_class<Block, Bases...>(module, name)
        .def("dropped",
             &Block::dropped,
             "Messages so far that had the wrong size or type, or that found the queue full.")
        .def("queued", &Block::queued, "Messages that are waiting at `in`.")
        .def("max_queue_bytes", &Block::max_queue_bytes, "The memory that they may take.")
        .def("_set_max_queue_bytes", &Block::set_max_queue_bytes)
        .def("_post", &Block::_post, pybind11::arg("which_port"), pybind11::arg("msg"));
}

/// `set_core` for Python, whose cores are not const.
template <class Block, class Core>
void set_core(Block& block, const std::shared_ptr<Core>& core)
{
    block.set_core(core);
}

/// Python passes bits as bytes, one bit a byte.
inline std::vector<std::uint8_t> bits(const std::string& bytes)
{
    return { bytes.begin(), bytes.end() };
}
