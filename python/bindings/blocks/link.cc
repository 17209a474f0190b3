// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/bpsk_demodulator.h>
#include <gnuradio/fastpolar/bpsk_receiver.h>
#include <gnuradio/fastpolar/bpsk_transmitter.h>
#include <gnuradio/fastpolar/packet_modem.h>

#include "../../../lib/modem/dsp/pulse.h"
#include "block_binding.h"

#include <pybind11/stl.h>

#include <optional>

namespace py = pybind11;
using Receiver = gr::fastpolar::bpsk_receiver;

namespace {

double or_automatic(std::optional<double> frequency_range)
{
    return frequency_range.value_or(gr::fastpolar::automatic_frequency_range);
}

template <class Block>
auto link_input_class(py::module_& module, const char* name)
{
    return block_class<Block>(module, name)
        .def("frequency_range",
             &Block::frequency_range,
             "The largest offset searched for, in symbol rates.")
        .def("frames", &Block::frames, "Bursts so far, whether they passed a CRC or not.")
        .def("snr_db", &Block::snr_db, "Es/N0 of the latest burst, or NaN before the first.");
}

void bind_packet_modem(py::module_& module)
{
    using Encoders = std::vector<std::shared_ptr<fastpolar::FrameEncoder>>;
    using Decoders = std::vector<std::shared_ptr<fastpolar::ListDecoder>>;
    using gr::fastpolar::packet_receiver;
    using gr::fastpolar::packet_transmitter;
    module.def("packet_code_sizes", &gr::fastpolar::packet_code_sizes);

    const auto make_transmitter = [](const Encoders& cores,
                                     int samples_per_symbol,
                                     const std::string& length_tag,
                                     bool continuous) {
        gr::fastpolar::packet_transmitter_options options;
        options.samples_per_symbol = samples_per_symbol;
        options.length_tag = length_tag;
        options.continuous = continuous;
        return packet_transmitter::make({ cores.begin(), cores.end() }, options);
    };
    queued_block_class<packet_transmitter, gr::sync_block>(module, "packet_transmitter")
        .def(py::init(make_transmitter))
        .def("_burst_samples", &packet_transmitter::burst_samples)
        .def("frames", &packet_transmitter::frames, "Bursts written so far, repeats included.")
        .def("modulation", &packet_transmitter::modulation, "The modulation in use.")
        .def("code_rate", &packet_transmitter::code_rate, "The code rate in use.")
        .def("repeats", &packet_transmitter::repeats, "Further bursts for each packet.")
        .def("_set_modulation", &packet_transmitter::set_modulation)
        .def("_set_code_rate", &packet_transmitter::set_code_rate)
        .def("_set_repeats", &packet_transmitter::set_repeats);

    const auto make_receiver =
        [](const Decoders& cores, int samples_per_symbol, std::optional<double> frequency_range) {
            return packet_receiver::make(
                { cores.begin(), cores.end() }, samples_per_symbol, or_automatic(frequency_range));
        };
    const auto set_cores = [](packet_receiver& block, const Decoders& cores) {
        block.set_cores({ cores.begin(), cores.end() });
    };
    link_input_class<packet_receiver>(module, "packet_receiver")
        .def(py::init(make_receiver))
        .def("_set_cores", set_cores)
        .def("crc_failures", &packet_receiver::crc_failures, "PDUs so far on `failed`.")
        .def("duplicates",
             &packet_receiver::duplicates,
             "Repeats so far that passed, and were held back.")
        .def("unknown_modes",
             &packet_receiver::unknown_modes,
             "Bursts so far in a mode that only a later release knows.");
}

} // namespace

void bind_link(py::module_& module)
{
    module.attr("ROLL_OFF") = fastpolar::modem::kRollOff;
    module.attr("DEFAULT_SAMPLES_PER_SYMBOL") = gr::fastpolar::default_samples_per_symbol;
    module.attr("DEFAULT_PREAMBLE_SYMBOLS") = gr::fastpolar::default_preamble_symbols;
    module.attr("DEFAULT_LENGTH_TAG") = gr::fastpolar::default_length_tag;

    const auto make_receiver = [](const std::shared_ptr<fastpolar::ListDecoder>& core,
                                  int samples_per_symbol,
                                  int preamble_symbols,
                                  std::optional<double> frequency_range) {
        return Receiver::make(
            core, { samples_per_symbol, preamble_symbols, or_automatic(frequency_range) });
    };
    link_input_class<Receiver>(module, "bpsk_receiver")
        .def(py::init(make_receiver))
        .def("payload_bytes", &Receiver::payload_bytes, "Bytes in a PDU.")
        .def("burst_samples", &Receiver::burst_samples, "Samples in a burst, with its guard.")

        .def("_set_core", &set_core<Receiver, fastpolar::ListDecoder>)

        .def("crc_failures", &Receiver::crc_failures, "PDUs so far on `failed`.");

    using Demodulator = gr::fastpolar::bpsk_demodulator;
    const auto make_demodulator = [](const fastpolar::FrameLayout& code,
                                     int samples_per_symbol,
                                     int preamble_symbols,
                                     std::optional<double> frequency_range) {
        return Demodulator::make(
            code, { samples_per_symbol, preamble_symbols, or_automatic(frequency_range) });
    };
    link_input_class<Demodulator>(module, "bpsk_demodulator")
        .def(py::init(make_demodulator))
        .def("burst_samples", &Demodulator::burst_samples, "Samples in a burst, with its guard.");

    using Transmitter = gr::fastpolar::bpsk_transmitter;
    const auto make_transmitter = [](const std::shared_ptr<fastpolar::FrameEncoder>& core,
                                     int samples_per_symbol,
                                     int preamble_symbols,
                                     const std::string& length_tag,
                                     bool continuous) {
        return Transmitter::make(core,
                                 { samples_per_symbol, preamble_symbols, length_tag, continuous });
    };
    queued_block_class<Transmitter, gr::sync_block>(module, "bpsk_transmitter")
        .def(py::init(make_transmitter))
        .def("payload_bytes", &Transmitter::payload_bytes, "Bytes in a PDU.")
        .def("burst_samples", &Transmitter::burst_samples, "Samples in a burst, with its guard.")
        .def("frames", &Transmitter::frames, "Bursts written so far, to their last sample.")
        .def("_set_core", &set_core<Transmitter, fastpolar::FrameEncoder>);

    bind_packet_modem(module);
}
