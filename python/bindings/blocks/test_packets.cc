// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/test_packets.h>

#include "block_binding.h"

namespace py = pybind11;
using gr::fastpolar::packet_checker;
using gr::fastpolar::packet_source;
using gr::fastpolar::test_run;

void bind_test_packets(py::module_& module)
{
    module.def("test_packet", [](std::size_t size, std::uint32_t count, std::uint64_t number) {
        const std::vector<std::uint8_t> packet = test_run{ size, count }.packet(number);
        return py::bytes(std::string(packet.begin(), packet.end()));
    });

    block_class<packet_source>(module, "packet_source")
        .def(py::init([](std::size_t size, std::uint32_t count, bool padded) {
            return packet_source::make({ size, count }, padded);
        }))
        .def("sent", &packet_source::sent, "Packets sent so far.");

    queued_block_class<packet_checker>(module, "packet_checker")
        .def(py::init(&packet_checker::make))
        .def("received", &packet_checker::received, "Different packets that arrived intact.")
        .def("lost", &packet_checker::lost, "Packets of the run that have not arrived.")
        .def("wrong", &packet_checker::wrong, "PDUs that are not test packets.")
        .def("duplicates", &packet_checker::duplicates, "Packets that had arrived before.")
        .def("unrelated", &packet_checker::unrelated, "Test packets of another size or count.")
        .def("fer", &packet_checker::fer, "lost() / (received() + lost()), or NaN if both are 0.");
}
