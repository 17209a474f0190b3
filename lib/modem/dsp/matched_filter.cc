// SPDX-License-Identifier: GPL-3.0-or-later
#include "matched_filter.h"

#include "vectors.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace fastpolar::link {
namespace {

constexpr int kFractions = 64;
constexpr int kInterpolatorFloats = 4 * kInterpolatorReach;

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
    return sinc * (0.54 + 0.46 * std::cos(kPi * x / kInterpolatorReach));
}

/// Every set of taps passes DC alike.
double gain_at_dc(double x)
{
    double sum = 0;
    for (int tap = 1 - kInterpolatorReach; tap <= kInterpolatorReach; ++tap) {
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
            const int tap = i / 2 - (kInterpolatorReach - 1);
            const auto weight = [&](double x) { return windowed_sinc(x - tap) / gain_at_dc(x); };
            const double x = static_cast<double>(fraction) / kFractions;
            table[fraction].value[i] = weight(x);
            table[fraction].slope[i] = (weight(x + kStep) - weight(x - kStep)) / kStep;
        }
    }
    return table;
}

} // namespace

double filtered_pulse(double t)
{
    constexpr int kSteps = 4;
    double sum = 0;
    for (int i = -kPulseReach * kSteps; i <= kPulseReach * kSteps; ++i) {
        sum += pulse(double(i) / kSteps) * pulse(double(i) / kSteps - t);
    }
    return sum / kSteps;
}

double pulse_gain(double frequency)
{
    const double beyond =
        std::clamp((std::abs(frequency) - 0.5) / (2 * kHalfWidth - 1) + 0.5, 0.0, 1.0);
    return std::cos(kPi / 2 * beyond);
}

FASTPOLAR_HOT void turn(Complex* values, int count, double radians)
{
    constexpr int kRun = 64;
    std::array<Complex, kRun> run;
    const std::complex<double> step = std::polar(1.0, radians);
    std::complex<double> phasor = 1;
    for (Complex& each : run) {
        each = Complex(phasor);
        phasor *= step;
    }
    std::complex<double> start = 1;
    for (int first = 0; first < count; first += kRun, start *= phasor) {
        const Complex factor(start);
        const int length = std::min(kRun, count - first);
        for (int i = 0; i < length; ++i) {
            values[first + i] = times(values[first + i], times(factor, run[i]));
        }
    }
}

MatchedFilter::MatchedFilter(int samples_per_symbol) : d_samples_per_symbol(samples_per_symbol)
{
    const int reach = kReach * samples_per_symbol;
    for (int odd = 0; odd < 2; ++odd) {
        // At an odd rate, odd points lie between two samples.
        const double centre = reach + 0.5 * odd * (samples_per_symbol % 2);
        for (int i = 0; i < 2 * reach + 2; ++i) {
            const double t = (i - centre) / samples_per_symbol;
            // The slight fade takes 12 dB more off the next channel.
            const double fade = std::abs(t) <= kReach ? 1 - 0.7 * t * t / (kReach * kReach) : 0;
            d_taps[odd].insert(d_taps[odd].end(), 2, fade * pulse(t));
        }
        const double gain = std::accumulate(d_taps[odd].begin(), d_taps[odd].end(), 0.0) / 2;
        for (float& tap : d_taps[odd]) {
            tap /= gain;
        }
    }
}

void MatchedFilter::apply(const Complex* samples, int symbols, Complex* points) const
{
    const int rate = d_samples_per_symbol;
    for (int odd = 0; odd < 2; ++odd) {
        filter(
            samples + odd * rate / 2 - kReach * rate, rate, d_taps[odd], symbols, points + odd, 2);
    }
}

void read_symbols(
    const Complex* points, double position, int count, Complex* values, Complex* slopes)
{
    static const std::vector<Interpolator> interpolators = make_interpolators();
    const double whole = std::floor(position);
    const Interpolator& taps = interpolators[std::lround((position - whole) * kFractions)];
    const Complex* first = points + static_cast<int>(whole) - (kInterpolatorReach - 1);
    filter(first, 2, taps.value, count, values, 1);
    if (slopes != nullptr) {
        filter(first, 2, taps.slope, count, slopes, 1);
    }
}

FASTPOLAR_HOT Points convolved(const Points& points, const Points& taps)
{
    const int count = static_cast<int>(points.size());
    const int reach = static_cast<int>(taps.size()) / 2;
    Points result(count);
    for (int lag = -reach; lag <= reach; ++lag) {
        const Complex tap = taps[reach + lag];
        for (int i = std::max(0, lag); i < std::min(count, count + lag); ++i) {
            result[i] += times(tap, points[i - lag]);
        }
    }
    return result;
}

} // namespace fastpolar::link
