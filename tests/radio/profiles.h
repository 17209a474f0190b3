// SPDX-License-Identifier: GPL-3.0-or-later
// What the test driver knows of real radios. Rates, queues, antennas and ranges follow their
// drivers' source. Each crystal is at the limit of its data sheet. Retuning times are guesses.
#pragma once

#include <SoapySDR/Types.hpp>

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace test_radio {

/// A transmitter's queue, in buffers. Those in flight start as zeros.
struct Queue {
    size_t buffer_samples = 4096;
    size_t waiting = 4;
    size_t in_flight = 0;
    bool flushes_at_end_of_burst = true;
};

struct Stage {
    std::string name;
    SoapySDR::Range gains;
};

/// A receiver or a transmitter. One with no antennas does not exist.
struct Direction {
    std::vector<std::string> antennas;
    std::vector<Stage> stages; ///< Their ranges add up to the overall one.
    SoapySDR::RangeList bandwidths = {};
};

struct Profile {
    SoapySDR::RangeList rates = { { 2e5, 2e7 } };
    SoapySDR::Range frequencies = { 1e6, 6e9 };
    SoapySDR::Range tunable = { 0, 1e10 }; ///< It ignores any other frequency without a word.
    Direction rx = { { "RX" }, { { "PGA", { -10, 50 } } } };
    Direction tx = { { "TX" }, { { "PGA", { -10, 50 } } } };
    bool has_agc = false;
    double first_bandwidth = 0; ///< Or 0, if the filter follows the sample rate until it is set.
    double retune_seconds = 0;  ///< For this long, samples of the old frequency go on arriving.
    double ppm = 0;
    int bits = 0; ///< Of the receiver's converter, or 0 for floats.
    Queue queue = {};
    bool half_duplex = false;
};

inline SoapySDR::RangeList only(const std::vector<double>& rates)
{
    SoapySDR::RangeList list;
    for (const double rate : rates) {
        list.emplace_back(rate, rate);
    }
    return list;
}

inline Profile rtlsdr()
{
    Profile radio;
    radio.rates = { { 225001, 3e5 }, { 900001, 3.2e6 } };
    radio.frequencies = { 24e6, 1764e6 };
    radio.rx = { { "RX" }, { { "TUNER", { 0, 49.6 } } }, { { 0, 8e6 } } };
    radio.tx = {};
    radio.has_agc = true;
    radio.retune_seconds = 0.12;
    radio.ppm = 100;
    radio.bits = 8;
    return radio;
}

inline Profile airspy()
{
    Profile radio;
    radio.rates = only({ 10e6, 2.5e6 });
    radio.frequencies = { 24e6, 1.8e9 };
    radio.rx = { { "RX" }, { { "LNA", { 0, 15 } }, { "MIX", { 0, 15 } }, { "VGA", { 0, 15 } } } };
    radio.tx = {};
    radio.has_agc = true;
    radio.retune_seconds = 0.05;
    radio.ppm = 0.5;
    radio.bits = 12;
    return radio;
}

/// Its stages are gain reductions.
inline Profile sdrplay()
{
    Profile radio;
    radio.rates = only({ 62.5e3, 125e3, 250e3, 500e3, 1e6 });
    radio.rates.emplace_back(2e6, 10e6);
    radio.frequencies = { 1e3, 2e9 };
    radio.rx = { { "RX" },
                 { { "IFGR", { 20, 59 } }, { "RFGR", { 0, 9 } } },
                 only({ 200e3, 300e3, 600e3, 1536e3, 5e6, 6e6, 7e6, 8e6 }) };
    radio.tx = {};
    radio.has_agc = true;
    radio.first_bandwidth = 600e3;
    radio.retune_seconds = 0.05;
    radio.ppm = 0.5;
    radio.bits = 14;
    return radio;
}

inline Profile hackrf()
{
    std::vector<double> whole_megahertz;
    for (int mega = 1; mega <= 20; ++mega) {
        whole_megahertz.push_back(mega * 1e6);
    }
    const auto filters = only({ 1.75e6,
                                2.5e6,
                                3.5e6,
                                5e6,
                                5.5e6,
                                6e6,
                                7e6,
                                8e6,
                                9e6,
                                10e6,
                                12e6,
                                14e6,
                                15e6,
                                20e6,
                                24e6,
                                28e6 });
    const Stage amplifier = { "AMP", { 0, 14, 14 } };
    Profile radio;
    radio.rates = only(whole_megahertz);
    radio.frequencies = { 0, 7.25e9 };
    radio.rx = { { "TX/RX" },
                 { { "LNA", { 0, 40, 8 } }, amplifier, { "VGA", { 0, 62, 2 } } },
                 filters };
    radio.tx = { { "TX/RX" }, { { "VGA", { 0, 47, 1 } }, amplifier }, filters };
    radio.retune_seconds = 0.07;
    radio.ppm = -20;
    radio.bits = 8;
    radio.queue = { 131072, 15, 4, false };
    radio.half_duplex = true;
    return radio;
}

inline Profile plutosdr()
{
    Profile radio;
    radio.rates = { { 65105, 61.44e6 } };
    radio.frequencies = { 70e6, 6e9 };
    radio.tunable = { 325e6, 3.8e9 };
    radio.rx = { { "A_BALANCED" }, { { "PGA", { 0, 73 } } }, { { 2e5, 56e6 } } };
    radio.tx = { { "A" }, { { "PGA", { 0, 89 } } }, { { 2e5, 40e6 } } };
    radio.has_agc = true;
    radio.first_bandwidth = 18e6;
    radio.retune_seconds = 0.02;
    radio.ppm = 25;
    radio.bits = 12;
    return radio;
}

inline Profile uhd()
{
    std::vector<double> divided_clock;
    for (int divider = 1; divider <= 512; ++divider) {
        if (divider <= 128 || divider % (divider <= 256 ? 2 : 4) == 0) {
            divided_clock.push_back(16e6 / divider);
        }
    }
    Profile radio;
    radio.rates = only(divided_clock);
    radio.frequencies = { 50e6, 6e9 };
    radio.rx = { { "TX/RX", "RX2" }, { { "PGA", { 0, 76, 1 } } }, { { 2e5, 56e6 } } };
    radio.tx = { { "TX/RX" }, { { "PGA", { 0, 89.75, 0.25 } } }, { { 2e5, 56e6 } } };
    radio.has_agc = true;
    radio.retune_seconds = 0.1;
    radio.ppm = 2;
    radio.bits = 12;
    radio.queue = { 2040, 16, 1 };
    return radio;
}

inline Profile lime()
{
    Profile radio;
    radio.rates = { { 1e5, 61.44e6 } };
    radio.frequencies = { 0, 3.8e9 };
    radio.rx = { { "NONE", "LNAH", "LNAL", "LNAW" },
                 { { "LNA", { 0, 30 } }, { "TIA", { 0, 12 } }, { "PGA", { -12, 19 } } },
                 { { 1.4e6, 130e6 } } };
    radio.tx = { { "NONE", "BAND1", "BAND2" },
                 { { "PAD", { 0, 52 } }, { "IAMP", { -12, 12 } } },
                 { { 5e6, 40e6 }, { 50e6, 130e6 } } };
    radio.retune_seconds = 0.05;
    radio.ppm = -4;
    radio.bits = 12;
    radio.queue = { 1020, 4112, 16 };
    return radio;
}

inline Profile bladerf()
{
    Profile radio;
    radio.rates = { { 520834, 61.44e6 } };
    radio.frequencies = { 70e6, 6e9 };
    radio.rx = { { "RX" }, { { "full", { -15, 60 } } }, { { 2e5, 56e6 } } };
    radio.tx = { { "TX" }, { { "dsa", { -23.75, 66 } } }, { { 2e5, 56e6 } } };
    radio.has_agc = true;
    radio.first_bandwidth = 18e6;
    radio.retune_seconds = 0.1;
    radio.ppm = 1;
    radio.bits = 12;
    radio.queue = { 4096, 32 };
    return radio;
}

inline Profile profile_named(const std::string& name)
{
    const std::map<std::string, Profile> profiles = {
        { "plain", {} },          { "rtlsdr", rtlsdr() }, { "airspy", airspy() },
        { "sdrplay", sdrplay() }, { "hackrf", hackrf() }, { "plutosdr", plutosdr() },
        { "uhd", uhd() },         { "lime", lime() },     { "bladerf", bladerf() },
    };
    const auto found = profiles.find(name);
    if (found == profiles.end()) {
        throw std::runtime_error("the test device has no profile " + name);
    }
    return found->second;
}

} // namespace test_radio
