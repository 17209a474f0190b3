// SPDX-License-Identifier: GPL-3.0-or-later
#include "../../../lib/simulation/trial.h"
#include "../released_gil.h"

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;
using namespace fastpolar;
using namespace fastpolar::simulation;

namespace {

py::tuple
frames_of(const Channel& channel, const FrameEncoder& encoder, std::uint64_t first, int frames)
{
    py::array_t<std::uint8_t> payload({ frames, encoder.layout().payload_bytes(true) });
    py::array_t<float> soft({ frames, encoder.layout().coded_bits });
    make_frames(encoder, channel, 1, first, frames, payload.mutable_data(), soft.mutable_data());
    return py::make_tuple(payload, soft);
}

py::array_t<std::int64_t> errors_of(const Channel& channel,
                                    const FrameEncoder& encoder,
                                    const ListDecoder& decoder,
                                    std::uint64_t first,
                                    std::uint64_t frames,
                                    std::size_t max_errors)
{
    std::vector<FrameError> errors;
    {
        const ReleasedGil unlocked;
        errors = find_errors(encoder, channel, decoder, first, frames, max_errors);
    }
    py::array_t<std::int64_t> rows({ errors.size(), std::size_t{ 3 } });
    std::int64_t* cell = rows.mutable_data();
    for (const FrameError& error : errors) {
        *cell++ = error.frame;
        *cell++ = error.wrong_bits;
        *cell++ = error.crc_ok;
    }
    return rows;
}

} // namespace

void bind_simulation(py::module_& module)
{
    py::class_<Channel>(module, "Channel")
        .def(py::init([](int kind, double level, const Key& key) {
            return Channel{ static_cast<ChannelKind>(kind), level, key };
        }))
        .def("frames", &frames_of)
        .def("errors", &errors_of);
    module.def("gaussian_tail", [](const Key& key, std::size_t count) {
        return py::array_t<double>(static_cast<py::ssize_t>(count),
                                   gaussian_tail(key, count).data());
    });
}
