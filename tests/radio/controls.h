// SPDX-License-Identifier: GPL-3.0-or-later
// The settings of the test driver, which it can ignore as real drivers do. Its streams are in
// file_device.cc, which lists the arguments.
#pragma once

#include "profiles.h"

#include <SoapySDR/Device.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <mutex>

namespace test_radio {

class Controls : public SoapySDR::Device
{
public:
    explicit Controls(SoapySDR::Kwargs arguments)
        : d_arguments(std::move(arguments)), d_profile(profile_named(text("profile", "plain"))),
          d_log(text("log", "/dev/null"))
    {
        d_log.precision(12);
        for (const int direction : { SOAPY_SDR_RX, SOAPY_SDR_TX }) {
            State& state = d_states.at(direction);
            state.antenna = side(direction).antennas.empty() ? "" : side(direction).antennas.back();
            state.bandwidth = d_profile.first_bandwidth;
            state.automatic = direction == SOAPY_SDR_RX && number("agc", 0) != 0;
            spread_gain(direction, number("first_gain", 0));
        }
    }

    size_t getNumChannels(int direction) const override
    {
        return side(direction).antennas.empty() ? 0 : 1;
    }

    SoapySDR::ArgInfoList getSettingInfo() const override
    {
        SoapySDR::ArgInfo bias_tee;
        bias_tee.key = "biastee";
        return { bias_tee };
    }
    void writeSetting(const std::string& key, const std::string& value) override
    {
        log(key, value);
    }

    std::vector<std::string> listAntennas(int direction, size_t) const override
    {
        return side(direction).antennas;
    }
    std::string getAntenna(int direction, size_t) const override
    {
        return reported(state(direction).antenna);
    }
    void setAntenna(int direction, size_t, const std::string& name) override
    {
        change("antenna", d_states.at(direction).antenna, name);
    }

    bool hasGainMode(int direction, size_t) const override
    {
        return direction == SOAPY_SDR_RX && d_profile.has_agc;
    }
    bool getGainMode(int direction, size_t) const override
    {
        return reported(state(direction).automatic);
    }
    void setGainMode(int direction, size_t, bool automatic) override
    {
        if (hasGainMode(direction, 0)) {
            change("agc", d_states.at(direction).automatic, automatic);
        }
    }

    std::vector<std::string> listGains(int direction, size_t) const override
    {
        std::vector<std::string> names;
        for (const Stage& stage : side(direction).stages) {
            names.push_back(stage.name);
        }
        return names;
    }
    SoapySDR::Range getGainRange(int direction, size_t, const std::string& name) const override
    {
        const auto& stages = side(direction).stages;
        return std::find_if(stages.begin(),
                            stages.end(),
                            [&](const Stage& stage) { return stage.name == name; })
            ->gains;
    }
    SoapySDR::Range getGainRange(int direction, size_t) const override
    {
        SoapySDR::Range sum = { 0, 0 };
        for (const auto& [name, gains] : side(direction).stages) {
            sum = { sum.minimum() + gains.minimum(), sum.maximum() + gains.maximum() };
        }
        return sum;
    }
    double getGain(int direction, size_t, const std::string& name) const override
    {
        return reported(state(direction).gains.at(name));
    }
    double getGain(int direction, size_t) const override { return reported(gain(direction)); }
    void setGain(int direction, size_t, const std::string& name, double value) override
    {
        before_gain_changes();
        if (!ignores("gain")) {
            change(name, d_states.at(direction).gains.at(name), value);
        }
    }
    void setGain(int direction, size_t, double value) override
    {
        before_gain_changes();
        if (!ignores("gain") && !state(direction).automatic) {
            spread_gain(direction, std::min(value, number("most_gain", value)));
            log(direction == SOAPY_SDR_TX ? "tx_gain" : "gain", gain(direction));
        }
    }

    SoapySDR::RangeList getBandwidthRange(int direction, size_t) const override
    {
        return side(direction).bandwidths;
    }
    double getBandwidth(int direction, size_t) const override
    {
        return reported(state(direction).bandwidth);
    }
    void setBandwidth(int direction, size_t, double width) override
    {
        change("bandwidth", d_states.at(direction).bandwidth, width);
    }

    SoapySDR::RangeList getFrequencyRange(int, size_t) const override
    {
        return { d_profile.frequencies };
    }
    double getFrequency(int direction, size_t) const override
    {
        return reported(state(direction).frequency);
    }
    void setFrequency(int direction, size_t, double frequency, const SoapySDR::Kwargs&) override
    {
        if (frequency >= d_profile.tunable.minimum() && frequency <= d_profile.tunable.maximum()) {
            const double step = rounded(frequency, "tuning_step");
            change("frequency", d_states.at(direction).frequency, step);
        }
    }

    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return d_profile.rates; }
    double getSampleRate(int, size_t) const override { return reported(rate()); }
    void setSampleRate(int, size_t, double rate) override
    {
        change("sample_rate", d_rate, rounded(rate, "rate_step"));
    }

protected:
    struct State {
        std::string antenna;
        std::map<std::string, double> gains;
        bool automatic = false;
        double bandwidth = 0;
        double frequency = 2450e6;
    };

    virtual void before_gain_changes() = 0;

    const Profile& profile() const { return d_profile; }
    double rate() const { return d_rate; }
    State state(int direction) const
    {
        const std::scoped_lock lock(d_mutex);
        return d_states.at(direction);
    }
    double gain(int direction) const
    {
        double sum = 0;
        for (const auto& [name, value] : state(direction).gains) {
            sum += value;
        }
        return sum;
    }

    std::string text(const std::string& key, const std::string& otherwise) const
    {
        const auto found = d_arguments.find(key);
        return found == d_arguments.end() ? otherwise : found->second;
    }
    double number(const std::string& key, double otherwise) const
    {
        return d_arguments.count(key) == 0 ? otherwise : std::stod(d_arguments.at(key));
    }

    template <class Value>
    void log(const std::string& name, const Value& value)
    {
        const std::scoped_lock lock(d_mutex);
        d_log << name << ' ' << value << '\n' << std::flush;
    }

private:
    const Direction& side(int direction) const
    {
        return direction == SOAPY_SDR_RX ? d_profile.rx : d_profile.tx;
    }
    bool ignores(const std::string& setting) const { return text("ignore", "") == setting; }

    template <class Value>
    Value reported(const Value& value) const
    {
        return number("mute", 0) != 0 ? Value() : value;
    }
    double rounded(double value, const std::string& step_key) const
    {
        const double step = number(step_key, 0);
        return step > 0 ? std::floor(value / step) * step : value;
    }

    template <class Value>
    void change(const std::string& name, Value& setting, const Value& value)
    {
        if (!ignores(name)) {
            log(name, value);
            const std::scoped_lock lock(d_mutex);
            setting = value;
        }
    }

    /// Fills the stages in order.
    void spread_gain(int direction, double overall)
    {
        double left = std::max(0.0, overall - Controls::getGainRange(direction, 0).minimum());
        const std::scoped_lock lock(d_mutex);
        for (const auto& [name, gains] : side(direction).stages) {
            const double share = std::min(left, gains.maximum() - gains.minimum());
            d_states.at(direction).gains[name] = gains.minimum() + share;
            left -= share;
        }
    }

    const SoapySDR::Kwargs d_arguments;
    const Profile d_profile;
    mutable std::mutex d_mutex;
    std::ofstream d_log;
    std::array<State, 2> d_states;
    double d_rate = 1e6;
};

} // namespace test_radio
