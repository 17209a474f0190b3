// SPDX-License-Identifier: GPL-3.0-or-later
#include "tone_canceller.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::link {
namespace {

constexpr int kMostCarriers = 8;
/// A clean burst has a bin this far over its floor about once in a thousand.
constexpr float kCarrier = 15;
constexpr int kMostGroups = 64;

int fft_size(int points)
{
    int size = 1024;
    while (size < points) {
        size *= 2;
    }
    return size > 2048 && size / 4 * 3 >= points ? size / 4 * 3 : size;
}

/// Subtracts what stands still or changes slowly. That is found by fitting a line to the means of
/// the blocks around each, so unlike a filter it is right up to both ends.
void subtract_steady(Complex* points, int count)
{
    constexpr int kBlock = 32;
    constexpr int kReach = 16;
    constexpr int kUnsure = 6; // At each end, the matched filter lacked samples.
    const int blocks = (count - 2 * kUnsure) / kBlock;
    const int first = (count - blocks * kBlock) / 2;
    std::vector<Complex> means(blocks);
    for (int b = 0; b < blocks; ++b) {
        means[b] = sum_of(points + first + b * kBlock, kBlock) / float(kBlock);
    }
    for (int b = 0; b < blocks; ++b) {
        float weights = 0;
        float moment = 0;
        float spread = 0;
        Complex sum;
        Complex tilt;
        for (int d = std::max(1 - kReach, -b); d < std::min(kReach, blocks - b); ++d) {
            const float weight = kReach - std::abs(d);
            weights += weight;
            moment += weight * d;
            spread += weight * d * d;
            sum += weight * means[b + d];
            tilt += weight * d * means[b + d];
        }
        const Complex slope =
            (weights * tilt - moment * sum) / (weights * spread - moment * moment);
        const Complex value = (sum - moment * slope) / weights;
        const float middle = first + b * kBlock + 0.5F * (kBlock - 1);
        const int end = b + 1 < blocks ? first + (b + 1) * kBlock : count;
        for (int i = b > 0 ? first + b * kBlock : 0; i < end; ++i) {
            points[i] -= value + slope * ((i - middle) / kBlock);
        }
    }
}

} // namespace

Interference::Interference(int points)
    : d_fft(fft_size(points)), d_group_bins(std::max(32, d_fft.size() / kMostGroups))
{
}

void Interference::measure(const Points& points, Span held)
{
    std::fill(
        std::copy_n(&points[held.first], held.size(), d_fft.in()), d_fft.in() + d_fft.size(), 0);
    d_spectrum.measure(d_fft, { 0, held.size() }, held.size() / 8, d_group_bins);
}

bool Interference::cancel_carriers(Points& points, Span held)
{
    int cancelled = 0;
    for (; cancelled < kMostCarriers; ++cancelled) {
        const std::optional<double> radians = strongest_carrier();
        if (!radians) {
            break;
        }
        turn(&points[held.first], held.size(), -*radians);
        subtract_steady(&points[held.first], held.size());
        turn(&points[held.first], held.size(), *radians);
        measure(points, held);
    }
    return cancelled > 0;
}

/// In radians a point.
std::optional<double> Interference::strongest_carrier()
{
    // Beyond the signal's edge the floor is next to nothing, and a faint carrier does no harm.
    float strongest = 4 * usual_density();
    int group = -1;
    for (int g = 0; g < d_spectrum.size(); ++g) {
        if (d_spectrum[g].peak > std::max(strongest, kCarrier * d_spectrum[g].floor)) {
            strongest = d_spectrum[g].peak;
            group = g;
        }
    }
    if (group < 0) {
        return std::nullopt;
    }
    const Complex* bins = d_fft.out() + group * d_group_bins;
    const auto weaker = [](Complex a, Complex b) { return std::norm(a) < std::norm(b); };
    const int bin = std::max_element(bins, bins + d_group_bins, weaker) - d_fft.out();
    const auto height = [&](int step) {
        return std::sqrt(std::abs(d_fft.out()[Spectrum::wrapped(bin + step, d_fft.size())]));
    };
    const double bend = std::max(2.0 * height(0) - height(-1) - height(1), 1e-20);
    const double fraction = std::clamp(0.5 * (height(1) - height(-1)) / bend, -0.5, 0.5);
    return 2 * kPi * (bin + fraction) / d_fft.size();
}

/// In cycles a symbol.
double Interference::frequency_of(int group) const
{
    const double frequency = 2 * (group + 0.5) / d_spectrum.size();
    return frequency < 1 ? frequency : frequency - 2;
}

/// What the flat part of the band would hold with no narrow signal in it.
float Interference::usual_density() const
{
    std::vector<float> means;
    for (int g = 0; g < d_spectrum.size(); ++g) {
        if (std::abs(frequency_of(g)) < 0.4) {
            means.push_back(d_spectrum[g].mean);
        }
    }
    return 1.1F * quantile(means, 0.33);
}

std::optional<Points> Interference::weighting() const
{
    constexpr int kReach = 32;
    constexpr float kUneven = 2;
    constexpr float kUsualOverNoise = 3.5; // Where a burst can just be decoded.
    const float usual = usual_density();
    std::vector<float> densities(d_spectrum.size());
    bool uneven = false;
    for (int g = 0; g < d_spectrum.size(); ++g) {
        const double passed = std::pow(pulse_gain(frequency_of(g)), 2);
        densities[g] = d_spectrum[g].mean / (usual * std::max(passed, 0.05));
        uneven |= densities[g] > kUneven;
    }
    if (!uneven || !std::isnormal(usual)) {
        return std::nullopt;
    }
    Points taps(2 * kReach + 1);
    const int reach = std::min(kReach, d_spectrum.size() / 2);
    for (int g = 0; g < d_spectrum.size(); ++g) {
        const auto at = [&](int step) {
            return densities[Spectrum::wrapped(g + step, d_spectrum.size())];
        };
        const float excess = std::max(0.0F, (at(-1) + 4 * at(0) + at(1)) / 6 - 1.2F);
        const float weight = 1 / (1 + kUsualOverNoise * excess) / d_spectrum.size();
        for (int lag = -reach; lag <= reach; ++lag) {
            taps[kReach + lag] += std::polar<float>(weight, kPi * frequency_of(g) * lag);
        }
    }
    for (int lag = -reach; lag <= reach; ++lag) {
        taps[kReach + lag] *= 0.5 + 0.5 * std::cos(kPi * lag / reach);
    }
    return taps;
}

} // namespace fastpolar::link
