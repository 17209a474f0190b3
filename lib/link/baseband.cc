// SPDX-License-Identifier: GPL-3.0-or-later
#include "baseband.h"

#include "lanes.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::link {
namespace {

constexpr float kLargestSample = 1e14F;
constexpr int kFractions = 64;
constexpr int kInterpolatorFloats = 4 * Baseband::kReach;

/// `floats` is a multiple of 8.
Complex dot(const Complex* values, const float* doubled_taps, int floats)
{
    Lanes a{};
    Lanes b{};
    for (int i = 0; i < floats; i += 2 * kLanes, values += kLanes) {
        a += load(values) * load(doubled_taps + i);
        b += load(values + kLanes / 2) * load(doubled_taps + i + kLanes);
    }
    a += b;
    return { a[0] + a[2], a[1] + a[3] };
}

double windowed_sinc(double x)
{
    const double sinc = x == 0 ? 1 : std::sin(kPi * x) / (kPi * x);
    return sinc * (0.54 + 0.46 * std::cos(kPi * x / Baseband::kReach));
}

struct Interpolator {
    std::array<float, kInterpolatorFloats> value;
    std::array<float, kInterpolatorFloats> slope;
};

std::vector<Interpolator> make_interpolators()
{
    constexpr double kStep = 1e-4;
    std::vector<Interpolator> table(kFractions + 1);
    for (int fraction = 0; fraction <= kFractions; ++fraction) {
        for (int i = 0; i < kInterpolatorFloats; ++i) {
            const int tap = i / 2 - (Baseband::kReach - 1);
            const double x = static_cast<double>(fraction) / kFractions - tap;
            table[fraction].value[i] = windowed_sinc(x);
            table[fraction].slope[i] =
                (windowed_sinc(x + kStep) - windowed_sinc(x - kStep)) / kStep;
        }
    }
    return table;
}

} // namespace

Baseband::Baseband(int samples_per_symbol) : d_samples_per_symbol(samples_per_symbol)
{
    const int reach = kDelay * samples_per_symbol;
    const int length = (2 * reach + kLanes) / kLanes * kLanes;
    for (int odd = 0; odd < 2; ++odd) {
        // At an odd rate, odd points lie between two samples.
        const double centre = length - 1 - reach + 0.5 * odd * (samples_per_symbol % 2);
        for (int i = 0; i < length; ++i) {
            const double t = (i - centre) / samples_per_symbol;
            const double tap = std::abs(t) <= kDelay ? pulse(t) / samples_per_symbol : 0;
            d_taps[odd].insert(d_taps[odd].end(), 2, tap);
        }
    }
    d_first_sample = newest_sample(kFirstPoint) + 1 - length;
    d_samples.resize(-d_first_sample);
}

std::int64_t Baseband::newest_sample(std::int64_t point) const
{
    return (point * d_samples_per_symbol >> 1) + kDelay * d_samples_per_symbol;
}

void Baseband::push(const Complex* samples, std::size_t count)
{
    const std::size_t old = d_samples.size();
    d_samples.insert(d_samples.end(), samples, samples + count);
    for (std::size_t i = old; i < d_samples.size(); ++i) {
        if (!(std::abs(d_samples[i].real()) + std::abs(d_samples[i].imag()) < kLargestSample)) {
            d_samples[i] = 0;
        }
    }

    const int floats = static_cast<int>(d_taps[0].size());
    const auto oldest = [&](std::int64_t point) {
        return newest_sample(point) + 1 - floats / 2 - d_first_sample;
    };
    const auto last_start = static_cast<std::int64_t>(d_samples.size()) - floats / 2;
    std::int64_t point = end();
    for (; oldest(point) <= last_start; ++point) {
        d_points.push_back(dot(&d_samples[oldest(point)], d_taps[point & 1].data(), floats));
    }
    const std::int64_t used = oldest(point);
    d_samples.erase(d_samples.begin(), d_samples.begin() + used);
    d_first_sample += used;
}

void Baseband::forget_before(std::int64_t point)
{
    const std::int64_t old = std::min(point, end()) - d_first_point;
    if (2 * old > static_cast<std::int64_t>(d_points.size())) {
        d_points.erase(d_points.begin(), d_points.begin() + old);
        d_first_point += old;
    }
}

void Baseband::read(
    std::int64_t point, double offset, int count, Complex* values, Complex* slopes) const
{
    static const std::vector<Interpolator> interpolators = make_interpolators();
    const double whole = std::floor(offset);
    const Interpolator& taps = interpolators[std::lround((offset - whole) * kFractions)];
    const Complex* first = at(point + static_cast<std::int64_t>(whole) - (kReach - 1));
    for (int i = 0; i < count; ++i) {
        values[i] = dot(first + 2 * i, taps.value.data(), kInterpolatorFloats);
    }
    for (int i = 0; slopes != nullptr && i < count; ++i) {
        slopes[i] = dot(first + 2 * i, taps.slope.data(), kInterpolatorFloats);
    }
}

} // namespace fastpolar::link
