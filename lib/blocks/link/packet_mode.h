// SPDX-License-Identifier: GPL-3.0-or-later
// The names and numbers by which users choose a mode of air format 2.
#pragma once

#include "modem/formats/format_2.h"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace gr::fastpolar {

namespace modem = ::fastpolar::modem;

inline const char* name_of(modem::Modulation modulation)
{
    return modulation == modem::Modulation::qpsk ? "qpsk" : "bpsk";
}

inline modem::Modulation modulation_named(const std::string& name)
{
    for (const auto modulation : { modem::Modulation::bpsk, modem::Modulation::qpsk }) {
        if (name == name_of(modulation)) {
            return modulation;
        }
    }
    throw std::invalid_argument("modulation must be bpsk or qpsk, not " + name);
}

inline int rate_index_of(double code_rate)
{
    const auto found = std::find(modem::kCodeRates.begin(), modem::kCodeRates.end(), code_rate);
    if (found == modem::kCodeRates.end()) {
        throw std::invalid_argument("code_rate must be 0.25, 0.5, 0.75 or 0.875, not " +
                                    std::to_string(code_rate));
    }
    return static_cast<int>(found - modem::kCodeRates.begin());
}

} // namespace gr::fastpolar
