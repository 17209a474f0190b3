// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/messages.h>
#include <gnuradio/fastpolar/soft_demapper.h>

#include "block_binding.h"

#include <pybind11/complex.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using gr::fastpolar::fragmenter;
using gr::fastpolar::reassembler;
using gr::fastpolar::soft_demapper;

void bind_messages(py::module_& module)
{
    queued_block_class<fragmenter>(module, "fragmenter")
        .def(py::init(&fragmenter::make))
        .def("messages", &fragmenter::messages, "Messages taken so far.")
        .def("frames", &fragmenter::frames, "Fragments sent so far.");

    queued_block_class<reassembler>(module, "reassembler")
        .def(py::init(&reassembler::make))
        .def("messages", &reassembler::messages, "Messages delivered so far.")
        .def("incomplete", &reassembler::incomplete, "Messages of which only a part has arrived.")
        .def("foreign", &reassembler::foreign, "Payloads so far with no fragment's header.")
        .def("frames", &reassembler::frames, "Payloads taken so far.");

    block_class<soft_demapper>(module, "soft_demapper")
        .def(py::init(&soft_demapper::make))
        .def("bits_per_symbol", &soft_demapper::bits_per_symbol, "Soft values for each symbol.");
}
