// SPDX-License-Identifier: GPL-3.0-or-later
// Test signals, made from closed formulas and not by the stages under test.
#pragma once

#include "modem/formats/burst_layout.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <functional>
#include <random>

namespace fastpolar::modem::test {

/// The standard's distributions differ between libraries, so these use the engine's bits alone.
class Random
{
public:
    explicit Random(unsigned seed = 1) : d_engine(seed) {}

    std::uint8_t bit() { return d_engine() & 1; }
    double uniform() { return (d_engine() + 0.5) / 4294967296.0; }
    /// Complex Gaussian noise of unit power.
    Complex gaussian()
    {
        const double size = std::sqrt(-std::log(uniform()));
        return Complex(std::polar(size, 2 * kPi * uniform()));
    }

private:
    std::mt19937 d_engine;
};

inline Complex phasor(double radians) { return Complex(std::polar(1.0, radians)); }

inline Samples with_noise(Samples values, double power, unsigned seed = 1)
{
    Random random(seed);
    for (Complex& value : values) {
        value += float(std::sqrt(power)) * random.gaussian();
    }
    return values;
}

inline Samples noise(int count, double power = 1, unsigned seed = 1)
{
    return with_noise(Samples(count), power, seed);
}

/// `frequency` is in cycles a value.
inline Samples with_tone(Samples values, float amplitude, double frequency)
{
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] += amplitude * phasor(2 * kPi * frequency * i);
    }
    return values;
}

inline double mean_power(const Samples& values, Span span)
{
    double sum = 0;
    for (int i = span.first; i < span.end; ++i) {
        sum += std::norm(values[i]);
    }
    return sum / span.size();
}

inline double error_power(Samples values, const Samples& expected)
{
    for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] -= expected.at(i);
    }
    return mean_power(values, { 0, static_cast<int>(values.size()) });
}

/// The pulse as it leaves a matched filter.
inline double raised_cosine(double t)
{
    t += 1e-7;
    return std::sin(kPi * t) / (kPi * t) * std::cos(0.35 * kPi * t) / (1 - squared(0.7 * t));
}

/// The pulse as it is sent.
inline double root_raised_cosine(double t)
{
    t += 1e-7;
    return (std::sin(0.65 * kPi * t) + 1.4 * t * std::cos(1.35 * kPi * t)) /
           (kPi * t * (1 - squared(1.4 * t)));
}

/// How a burst is sampled. Times are in symbols, from the first symbol's centre.
struct Sampling {
    int samples_per_symbol = 2;
    double first_symbol = 48; ///< As an index.
    double clock_error = 0;
    double (*shape)(double) = raised_cosine;
    std::function<double(double)> phase = [](double) { return 0.0; };
};

/// A burst with random coded bits.
struct TestBurst {
    explicit TestBurst(int coded_bits = 1024, Modulation modulation = Modulation::bpsk)
        : layout(scrambling_sequence(0x60F31D96, 128),
                 128,
                 { coded_bits, 0.5, modulation },
                 scrambling_sequence(7777777, 2 * coded_bits).data())
    {
        Random random;
        for (int bit = 0; bit < coded_bits; ++bit) {
            coded.push_back(random.bit());
        }
        layout.map(coded.data(), symbols);
    }

    /// With 64 symbols of silence at the end.
    Samples sampled(const Sampling& how = {}) const
    {
        const int count = static_cast<int>(symbols.size());
        Samples samples(static_cast<int>(how.first_symbol) + (count + 64) * how.samples_per_symbol);
        for (std::size_t i = 0; i < samples.size(); ++i) {
            const double t =
                (i - how.first_symbol) / how.samples_per_symbol * (1 + how.clock_error);
            for (int k = std::max(0, int(t) - 8); k < std::min(count, int(t) + 9); ++k) {
                samples[i] += symbols[k] * float(how.shape(t - k));
            }
            samples[i] *= phasor(how.phase(t));
        }
        return samples;
    }

    /// As a radio at 4 samples a symbol would receive it, at an offset in cycles a symbol.
    Samples on_air(double first_symbol, double frequency, double drift = 0) const
    {
        const auto phase = [=](double t) { return 1 + 2 * kPi * (frequency + drift * t / 2) * t; };
        return sampled({ 4, first_symbol, 0, root_raised_cosine, phase });
    }

    std::vector<float> full_amplitudes() const { return std::vector<float>(symbols.size(), 1); }

    BurstLayout layout;
    std::vector<std::uint8_t> coded;
    Samples symbols;
};

/// The power of the noise in a sample of `TestBurst::on_air`.
inline double noise_for(double esn0_db) { return 4 / std::pow(10, esn0_db / 10); }

} // namespace fastpolar::modem::test
