// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "modem/receiver/burst_trace.h"

#include <pmt/pmt.h>

#include <cstdint>

namespace gr::fastpolar {

inline void add_entry(pmt::pmt_t& dictionary, const char* key, const pmt::pmt_t& value)
{
    dictionary = pmt::dict_add(dictionary, pmt::intern(key), value);
}

/// The dictionary for the port `trace`. `origin` is the position of the stream's first sample.
inline pmt::pmt_t trace_message(const ::fastpolar::modem::BurstTrace& trace,
                                const char* outcome,
                                std::uint64_t origin)
{
    const auto floats = [](const auto& each) { return pmt::init_f32vector(each.size(), each); };
    const auto samples = [](const auto& each) { return pmt::init_c32vector(each.size(), each); };
    std::vector<float> bit_variances;
    pmt::pmt_t names = pmt::make_vector(trace.attempts.size(), pmt::PMT_NIL);
    for (const auto& [name, bit_variance] : trace.attempts) {
        pmt::vector_set(names, bit_variances.size(), pmt::intern(name));
        bit_variances.push_back(bit_variance);
    }

    pmt::pmt_t message = pmt::make_dict();
    add_entry(message, "outcome", pmt::intern(outcome));
    add_entry(message, "detection_sample", pmt::from_double(origin + trace.detection.sample));
    add_entry(message, "detection_frequency", pmt::from_double(trace.detection.frequency));
    add_entry(message, "detection_statistic", pmt::from_double(trace.detection.statistic));
    add_entry(message, "detection_threshold", pmt::from_double(trace.detection_threshold));
    add_entry(message, "detection_statistics", floats(trace.detection_statistics));
    add_entry(message, "input", samples(trace.input));
    add_entry(message, "front_end", samples(trace.front_end));
    add_entry(message, "attempts", names);
    add_entry(message, "bit_variances", floats(bit_variances));
    add_entry(message, "filtered", samples(trace.filtered));
    add_entry(message, "phases", floats(trace.phases));
    add_entry(message, "delays", floats(trace.delays));
    add_entry(message, "amplitudes", floats(trace.amplitudes));
    add_entry(message, "symbols", samples(trace.symbols));
    return message;
}

} // namespace gr::fastpolar
