// SPDX-License-Identifier: GPL-3.0-or-later
#include <pybind11/pybind11.h>

void bind_coders(pybind11::module_& module);
void bind_simulation(pybind11::module_& module);

PYBIND11_MODULE(_core, module)
{
    bind_coders(module);
    bind_simulation(module);
}
