// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/frame_sync.h>
#include <gnuradio/fastpolar/pdu_coders.h>

#include "block_binding.h"

namespace py = pybind11;
using gr::fastpolar::frame_sync;
using gr::fastpolar::framer;
using gr::fastpolar::pdu_decoder;
using gr::fastpolar::pdu_encoder;

void bind_pdu(py::module_& module)
{
    queued_block_class<pdu_encoder>(module, "pdu_encoder")
        .def(py::init(
            [](const std::shared_ptr<fastpolar::FrameEncoder>& core,
               bool packed,
               const std::string& word) { return pdu_encoder::make(core, packed, bits(word)); }))
        .def("frames", &pdu_encoder::frames, "Frames encoded so far.")
        .def("_set_core", &set_core<pdu_encoder, fastpolar::FrameEncoder>);

    queued_block_class<framer, gr::sync_block>(module, "framer")
        .def(py::init([](const std::shared_ptr<fastpolar::FrameEncoder>& core,
                         const std::string& word,
                         bool packed) { return framer::make(core, bits(word), packed); }))
        .def("frames", &framer::frames, "Frames written so far, to their last bit.")
        .def("_set_core", &set_core<framer, fastpolar::FrameEncoder>);

    queued_block_class<pdu_decoder>(module, "pdu_decoder")
        .def(py::init([](const std::shared_ptr<fastpolar::ListDecoder>& core, bool packed) {
            return pdu_decoder::make(core, packed);
        }))
        .def("frames", &pdu_decoder::frames, "Frames decoded so far.")
        .def("crc_failures", &pdu_decoder::crc_failures, "Frames so far that failed their CRC.")
        .def("_set_core", &set_core<pdu_decoder, fastpolar::ListDecoder>);

    const auto make_sync = [](const std::string& word,
                              int frame_bits,
                              double threshold,
                              bool allow_inverted,
                              gr::fastpolar::soft_type input,
                              bool qpsk,
                              double rate) {
        return frame_sync::make(
            bits(word), frame_bits, threshold, allow_inverted, { input, qpsk, rate });
    };
    block_class<frame_sync, gr::sync_block>(module, "frame_sync")
        .def(py::init(make_sync))
        .def("threshold", &frame_sync::threshold, "The threshold in use.")
        .def("_set_threshold", &frame_sync::set_threshold)
        .def("frames", &frame_sync::frames, "PDUs sent so far.");
}
