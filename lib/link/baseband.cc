// SPDX-License-Identifier: GPL-3.0-or-later
#include "baseband.h"

#include "lanes.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::link {
namespace {

constexpr float kLargestSample = 1e14F;
constexpr int kFractions = 64;
constexpr int kInterpolatorFloats = 4 * Baseband::kReach;

/// `kCount` dot products, each summed in the same order whatever `kCount` is.
template <int kCount>
void filter_some(const Complex* in,
                 int in_step,
                 const float* doubled_taps,
                 int floats,
                 Complex* out,
                 int out_step)
{
    std::array<Lanes, kCount> sums{};
    for (int i = 0; i < floats; i += kLanes, in += kLanes / 2) {
        const Lanes taps = load(doubled_taps + i);
        for (int j = 0; j < kCount; ++j) {
            sums[j] += load(in + j * in_step) * taps;
        }
    }
    for (int j = 0; j < kCount; ++j) {
        const Lanes sum = sums[j] + Lanes{ sums[j][2], sums[j][3], sums[j][0], sums[j][1] };
        std::memcpy(static_cast<void*>(out + j * out_step), &sum, sizeof(Complex));
    }
}

template <class Taps>
void filter(
    const Complex* in, int in_step, const Taps& doubled_taps, int count, Complex* out, int out_step)
{
    constexpr int kAtOnce = 8;
    const int floats = static_cast<int>(doubled_taps.size());
    int i = 0;
    for (; i + kAtOnce <= count; i += kAtOnce) {
        filter_some<kAtOnce>(
            in + i * in_step, in_step, doubled_taps.data(), floats, out + i * out_step, out_step);
    }
    for (; i < count; ++i) {
        filter_some<1>(in + i * in_step, 0, doubled_taps.data(), floats, out + i * out_step, 0);
    }
}

double windowed_sinc(double x)
{
    const double sinc = x == 0 ? 1 : std::sin(kPi * x) / (kPi * x);
    return sinc * (0.54 + 0.46 * std::cos(kPi * x / Baseband::kReach));
}

/// Every set of taps passes DC alike, or a large offset would turn into ripple.
double gain_at_dc(double x)
{
    double sum = 0;
    for (int tap = 1 - Baseband::kReach; tap <= Baseband::kReach; ++tap) {
        sum += windowed_sinc(x - tap);
    }
    return sum;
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
            const auto weight = [&](double x) { return windowed_sinc(x - tap) / gain_at_dc(x); };
            const double x = static_cast<double>(fraction) / kFractions;
            table[fraction].value[i] = weight(x);
            table[fraction].slope[i] = (weight(x + kStep) - weight(x - kStep)) / kStep;
        }
    }
    return table;
}

} // namespace

Baseband::Baseband(int samples_per_symbol) : d_samples_per_symbol(samples_per_symbol)
{
    const int reach = kDelay * samples_per_symbol;
    const int length = 2 * reach + 2;
    for (int odd = 0; odd < 2; ++odd) {
        // At an odd rate, odd points lie between two samples.
        const double centre = length - 1 - reach + 0.5 * odd * (samples_per_symbol % 2);
        for (int i = 0; i < length; ++i) {
            const double t = (i - centre) / samples_per_symbol;
            d_taps[odd].insert(d_taps[odd].end(), 2, std::abs(t) <= kDelay ? pulse(t) : 0);
        }
        const double gain = std::accumulate(d_taps[odd].begin(), d_taps[odd].end(), 0.0) / 2;
        for (float& tap : d_taps[odd]) {
            tap /= gain;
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
    d_samples.resize(old + count);
    const auto* from = reinterpret_cast<const float*>(samples);
    auto* to = reinterpret_cast<float*>(d_samples.data() + old);
    for (std::size_t i = 0; i < 2 * count; ++i) {
        to[i] = std::isless(std::abs(from[i]), kLargestSample) ? from[i] : 0;
    }

    const int length = static_cast<int>(d_taps[0].size()) / 2;
    const auto oldest = [&](std::int64_t point) {
        return newest_sample(point) + 1 - length - d_first_sample;
    };
    const std::int64_t first = end();
    const std::int64_t spare = static_cast<std::int64_t>(d_samples.size()) - length - oldest(first);
    const int half = static_cast<int>((first * d_samples_per_symbol) & 1);
    const int points = spare < 0 ? 0 : (2 * spare + 1 - half) / d_samples_per_symbol + 1;
    d_points.resize(d_points.size() + points);
    for (int i = 0; i < std::min(2, points); ++i) {
        filter(&d_samples[oldest(first + i)],
               d_samples_per_symbol,
               d_taps[(first + i) & 1],
               (points + 1 - i) / 2,
               &d_points[first + i - d_first_point],
               2);
    }
    const std::int64_t used = oldest(end());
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
    filter(first, 2, taps.value, count, values, 1);
    if (slopes != nullptr) {
        filter(first, 2, taps.slope, count, slopes, 1);
    }
}

} // namespace fastpolar::link
