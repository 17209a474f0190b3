// SPDX-License-Identifier: GPL-3.0-or-later
// The test driver's two directions. The air is a cf32 file, and FILE.tuning holds its true sample
// rate and centre frequency.
#pragma once

#include "profiles.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdio>
#include <deque>
#include <fstream>
#include <limits>
#include <numeric>
#include <random>

namespace test_radio {

using Sample = std::complex<float>;
using Clock = std::chrono::steady_clock;
constexpr double forever = std::numeric_limits<double>::infinity();

inline double seconds_since(Clock::time_point start)
{
    return std::chrono::duration<double>(Clock::now() - start).count();
}

/// The tap at `x` samples from the centre of a low-pass filter, `width` times the rate wide.
inline float windowed_sinc(double x, double width, double half_length)
{
    const double window = 0.54 + 0.46 * std::cos(M_PI * x / (half_length + 1));
    return static_cast<float>(x == 0 ? width : window * std::sin(M_PI * width * x) / (M_PI * x));
}

/// In true hertz, whatever the radio's crystal makes of them.
struct Tuning {
    double rate = 0;
    double centre = 0;
};

/// Plays its queue into the file in real time. What is still queued when it closes is lost.
/// It waits on underflow where a radio would send zeros, so that a busy machine fails no test.
class Transmitter
{
public:
    Transmitter(const std::string& path, const Queue& queue, const Tuning& tuning)
        : d_limits(queue), d_rate(tuning.rate), d_file(path, std::ios::binary),
          d_queue(queue.in_flight * queue.buffer_samples)
    {
        std::ofstream(path + ".draft") << std::fixed << tuning.rate << ' ' << tuning.centre << '\n';
        (void)std::rename((path + ".draft").c_str(), (path + ".tuning").c_str());
    }

    /// Plays what is due, but nothing after the time `until`.
    void play(float amplitude, double until)
    {
        const double late = seconds_since(d_start) * d_rate - d_clock;
        const double allowed = std::clamp(until * d_rate - d_played, 0.0, std::max(late, 0.0));
        const auto count = std::min(static_cast<size_t>(allowed), d_queue.size() - d_unfinished);
        const auto end = d_queue.begin() + static_cast<std::ptrdiff_t>(count);
        std::vector<Sample> air(d_queue.begin(), end);
        d_queue.erase(d_queue.begin(), end);
        for (Sample& sample : air) {
            sample *= amplitude;
        }
        d_file.write(reinterpret_cast<const char*>(air.data()),
                     static_cast<std::streamsize>(count * sizeof(Sample)));
        d_file.flush();
        d_clock += std::floor(late);
        d_played += static_cast<double>(count);
    }

    size_t take(const Sample* samples, size_t count, bool ends_burst)
    {
        const size_t capacity = (d_limits.waiting + d_limits.in_flight) * d_limits.buffer_samples;
        const size_t taken = std::min(count, capacity - d_queue.size());
        d_queue.insert(d_queue.end(), samples, samples + taken);
        const bool flushes = ends_burst && taken == count && d_limits.flushes_at_end_of_burst;
        d_unfinished = flushes ? 0 : (d_unfinished + taken) % d_limits.buffer_samples;
        return taken;
    }

private:
    const Queue d_limits;
    const double d_rate;
    const Clock::time_point d_start = Clock::now();
    std::ofstream d_file;
    std::deque<Sample> d_queue;
    size_t d_unfinished = 0;
    double d_clock = 0;
    double d_played = 0;
};

enum class AtTheEnd : char { silence, repeat, wait };

/// Reads the file as a radio would that has another rate and tuning. Nothing stops aliases,
/// so the file's signals must fit its band.
class Receiver
{
public:
    Receiver(const std::string& path, const Tuning& air, AtTheEnd end)
        : d_air(air), d_end(end), d_file(path, std::ios::binary), d_window(half), d_taps(phases + 1)
    {
        for (size_t phase = 0; phase <= phases; ++phase) {
            for (size_t tap = 0; tap < 2 * half; ++tap) {
                const double x = static_cast<double>(tap) - half - 1.0 * phase / phases;
                d_taps[phase][tap] = windowed_sinc(x, 1, half);
            }
        }
    }

    double seconds() const { return d_seconds; }

    /// Returns false if it has to wait for the file to grow.
    bool read(Sample* out, size_t count, const Tuning& own)
    {
        const double step = d_air.rate == 0 ? 1 : d_air.rate / own.rate;
        if (!fill(static_cast<size_t>(d_at + step * static_cast<double>(count)) + 2 * half + 1)) {
            return false;
        }
        const double shift = d_air.centre == 0 ? 0 : d_air.centre - own.centre;
        const bool in_band = std::abs(shift) < own.rate / 2;
        const std::complex<double> turn = std::polar(1.0, 2 * M_PI * shift / own.rate);
        for (size_t i = 0; i < count; ++i) {
            const Sample sample = step == 1 ? d_window[i + half] : interpolated();
            out[i] = in_band ? sample * Sample(d_phase) : Sample();
            d_phase *= turn;
            d_at += step;
        }
        d_window.erase(d_window.begin(), d_window.begin() + static_cast<std::ptrdiff_t>(d_at));
        d_at -= std::floor(d_at);
        d_seconds += static_cast<double>(count) / own.rate;
        return true;
    }

private:
    static constexpr size_t half = 8;
    static constexpr size_t phases = 1024;

    Sample interpolated() const
    {
        const auto whole = static_cast<size_t>(d_at);
        const auto& taps = d_taps[std::lround((d_at - static_cast<double>(whole)) * phases)];
        Sample sum;
        for (size_t tap = 0; tap < taps.size(); ++tap) {
            sum += taps[tap] * d_window[whole + tap];
        }
        return sum;
    }

    bool fill(size_t wanted)
    {
        while (d_window.size() < wanted) {
            const size_t had = d_window.size();
            const std::streamoff from = d_file.tellg();
            d_window.resize(wanted);
            if (d_file.read(reinterpret_cast<char*>(&d_window[had]),
                            static_cast<std::streamsize>((wanted - had) * sizeof(Sample)))) {
                break;
            }
            const size_t got = static_cast<size_t>(d_file.gcount()) / sizeof(Sample);
            d_file.clear();
            if (d_end == AtTheEnd::wait) {
                d_window.resize(had);
                d_file.seekg(from);
                return false;
            }
            if (d_end == AtTheEnd::repeat && (from > 0 || got > 0)) {
                d_window.resize(had + got);
                d_file.seekg(0);
            }
        }
        return true;
    }

    const Tuning d_air;
    const AtTheEnd d_end;
    std::ifstream d_file;
    std::vector<Sample> d_window;
    std::vector<std::array<float, 2 * half>> d_taps;
    std::complex<double> d_phase = 1;
    double d_at = 0;
    double d_seconds = 0;
};

/// A receiver's low-pass filter.
class Filter
{
public:
    /// `width` is a share of the sample rate. The usual widths are skipped, to save time.
    void apply(Sample* samples, size_t count, double width)
    {
        if (width >= 0.7) {
            return;
        }
        std::array<float, 2 * half + 1> taps{};
        for (size_t tap = 0; tap < taps.size(); ++tap) {
            taps[tap] = windowed_sinc(static_cast<double>(tap) - half, width, half);
        }
        d_history.insert(d_history.end(), samples, samples + count);
        for (size_t i = 0; i < count; ++i) {
            samples[i] = std::inner_product(taps.begin(), taps.end(), &d_history[i], Sample());
        }
        d_history.erase(d_history.begin(), d_history.end() - 2 * half);
    }

private:
    static constexpr std::ptrdiff_t half = 16;
    std::vector<Sample> d_history = std::vector<Sample>(2 * half);
};

/// Adds seeded noise, and rounds and clips as a converter does.
class Converter
{
public:
    Converter(float noise_rms, int bits, unsigned seed)
        : d_levels(bits > 0 ? std::ldexp(1.0F, bits - 1) : 0), d_random(seed),
          d_noise(noise_rms > 0 ? 1 << 19 : 0)
    {
        std::normal_distribution<float> normal;
        for (float& value : d_noise) {
            value = normal(d_random) * noise_rms / std::sqrt(2.0F);
        }
    }

    /// A filter `width` times the sample rate folds that much noise into the band.
    void apply(Sample* samples, size_t count, double width)
    {
        const auto folded = static_cast<float>(std::sqrt(std::max(width, 1.0)));
        auto* const values = reinterpret_cast<float*>(samples);
        const size_t start = d_random();
        for (size_t i = 0; i < 2 * count && !d_noise.empty(); ++i) {
            values[i] += folded * d_noise[(start + i) & (d_noise.size() - 1)];
        }
        for (size_t i = 0; i < 2 * count && d_levels > 0; ++i) {
            values[i] = std::rint(std::clamp(values[i], -1.0F, 1.0F) * d_levels) / d_levels;
        }
    }

private:
    const float d_levels;
    std::mt19937 d_random;
    std::vector<float> d_noise;
};

} // namespace test_radio
