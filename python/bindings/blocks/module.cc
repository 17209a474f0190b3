// SPDX-License-Identifier: GPL-3.0-or-later
#include <pybind11/pybind11.h>

void bind_stream(pybind11::module_& module);
void bind_pdu(pybind11::module_& module);
void bind_messages(pybind11::module_& module);
void bind_test_packets(pybind11::module_& module);
void bind_link(pybind11::module_& module);
void make_exit_safe();

PYBIND11_MODULE(_blocks, module)
{
    pybind11::module_::import("gnuradio.gr"); // Registers the base classes.

    make_exit_safe();
    bind_stream(module);
    bind_pdu(module);
    bind_messages(module);
    bind_test_packets(module);
    bind_link(module);
}
