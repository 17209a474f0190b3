// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/fec_adapters.h>

#include "../blocks/block_binding.h"

namespace py = pybind11;
using gr::fastpolar::fec_decoder;
using gr::fastpolar::fec_encoder;

PYBIND11_MODULE(_fec, module)
{
    py::module_::import("gnuradio.fec"); // Registers the base classes.

    py::class_<fec_encoder, gr::fec::generic_encoder, std::shared_ptr<fec_encoder>>(module,
                                                                                    "Encoder")
        .def(py::init([](const std::shared_ptr<fastpolar::FrameEncoder>& core,
                         const std::string& coset,
                         bool packed) { return fec_encoder::make(core, bits(coset), packed); }))
        .def("_set_core", &set_core<fec_encoder, fastpolar::FrameEncoder>);

    py::class_<fec_decoder, gr::fec::generic_decoder, std::shared_ptr<fec_decoder>>(module,
                                                                                    "Decoder")
        .def(py::init([](const std::shared_ptr<fastpolar::ListDecoder>& core,
                         const std::string& coset,
                         gr::fastpolar::soft_type input) {
            return fec_decoder::make(core, bits(coset), input);
        }))
        .def("_set_core", &set_core<fec_decoder, fastpolar::ListDecoder>)
        .def("frames", &fec_decoder::frames, "Frames decoded so far.")
        .def("crc_failures", &fec_decoder::crc_failures, "Frames so far that failed their CRC.");
}
