// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/decoder.h>
#include <gnuradio/fastpolar/encoder.h>

#include "block_binding.h"

namespace py = pybind11;
namespace blocks = gr::fastpolar;

namespace {

template <class Block, class... Bases>
void bind_encoder(py::module_& module, const char* name)
{
    const auto make = [](const std::shared_ptr<fastpolar::FrameEncoder>& core, bool packed) {
        return Block::make(core, packed);
    };
    block_class<Block, Bases...>(module, name)
        .def(py::init(make), py::arg("core"), py::arg("packed"));
}

template <class Block, class... Bases>
void bind_decoder(py::module_& module, const char* name)
{
    const auto make = [](const std::shared_ptr<fastpolar::ListDecoder>& core,
                         blocks::soft_type input,
                         bool packed,
                         bool crc_tag) {
        const blocks::decoder_options options{ input, packed, crc_tag };
        return Block::make(core, options);
    };
    block_class<Block, Bases...>(module, name)
        .def(py::init(make),
             py::arg("core"),
             py::arg("soft_type"),
             py::arg("packed"),
             py::arg("crc_tag"))
        .def("frames", &Block::frames, "Frames decoded so far.")
        .def("crc_failures", &Block::crc_failures, "Frames so far that failed their CRC.");
}

} // namespace

PYBIND11_MODULE(_blocks, module)
{
    py::module_::import("gnuradio.gr"); // Registers the base classes.

    py::enum_<blocks::soft_type>(module, "SoftType")
        .value("float32", blocks::soft_type::float32)
        .value("int16", blocks::soft_type::int16)
        .value("int8", blocks::soft_type::int8);

    bind_encoder<blocks::encoder, gr::sync_block>(module, "encoder");
    bind_encoder<blocks::stream_encoder>(module, "stream_encoder");
    bind_decoder<blocks::decoder, gr::sync_block>(module, "decoder");
    bind_decoder<blocks::stream_decoder>(module, "stream_decoder");
}
