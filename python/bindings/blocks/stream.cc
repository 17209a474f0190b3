// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/decoder.h>
#include <gnuradio/fastpolar/encoder.h>

#include "block_binding.h"

namespace py = pybind11;
namespace blocks = gr::fastpolar;

namespace {

using fastpolar::FrameEncoder;
using fastpolar::ListDecoder;

/// `Framing` is the type of `frame_tag`, for a block that has one.
template <class... Framing, class Class>
Class bind_encoder(Class binding)
{
    using Block = typename Class::type;
    const auto make =
        [](const std::shared_ptr<FrameEncoder>& core, bool packed, const Framing&... framing) {
            return Block::make(core, packed, framing...);
        };
    return binding.def(py::init(make)).def("_set_core", &set_core<Block, FrameEncoder>);
}

template <class... Framing, class Class>
Class bind_decoder(Class binding)
{
    using Block = typename Class::type;
    const auto make = [](const std::shared_ptr<ListDecoder>& core,
                         blocks::soft_type input,
                         bool packed,
                         bool crc_tag,
                         const Framing&... framing) {
        return Block::make(core, { input, packed, crc_tag }, framing...);
    };
    return binding.def(py::init(make))
        .def("_set_core", &set_core<Block, ListDecoder>)
        .def("frames", &Block::frames, "Frames decoded so far.")
        .def("crc_failures", &Block::crc_failures, "Frames so far that failed their CRC.");
}

} // namespace

void bind_stream(py::module_& module)
{
    py::enum_<blocks::soft_type>(module, "SoftType")
        .value("float32", blocks::soft_type::float32)
        .value("int16", blocks::soft_type::int16)
        .value("int8", blocks::soft_type::int8)
        .value("uint8", blocks::soft_type::uint8)
        .value("bits", blocks::soft_type::bits);

    const char* const dropped = "Parts of frames dropped so far, because of `frame_tag`.";
    bind_encoder(block_class<blocks::encoder, gr::sync_block>(module, "encoder"));
    bind_decoder(block_class<blocks::decoder, gr::sync_block>(module, "decoder"));
    bind_encoder<std::string>(block_class<blocks::stream_encoder>(module, "stream_encoder"))
        .def("dropped", &blocks::stream_encoder::dropped, dropped);
    bind_decoder<std::string>(block_class<blocks::stream_decoder>(module, "stream_decoder"))
        .def("dropped", &blocks::stream_decoder::dropped, dropped);
}
