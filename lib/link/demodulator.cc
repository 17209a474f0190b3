// SPDX-License-Identifier: GPL-3.0-or-later
#include "demodulator.h"

#include "slips.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace fastpolar::link {
namespace {

/// Above 20 dB the loops gain nothing by trusting the symbols more.
constexpr double kLeastNoise = 0.005;
/// The first pass meets the preamble again, so what it said before counts for little.
constexpr double kDoubt = 8;
constexpr double kClockError = 2e-4;
constexpr double kMostClockError = 2e-3;
/// An outlier this many times over the limit's power is an impulse, which the filter has smeared.
constexpr float kImpulse = 16;

double squared(double x) { return x * x; }

/// Close to tanh: the expected symbol, given half its log-likelihood ratio.
float soft_decision(float x)
{
    x = std::clamp(x, -3.0F, 3.0F);
    return x * (27 + x * x) / (27 + 9 * x * x);
}

double blocks_to_middle(const AirFormat& format, int block)
{
    return 0.5 * (format.preamble_symbols() - block) / block;
}

/// The phase may wander as fast as can be followed for about 0.02 dB, which is faster the
/// stronger the signal is.
Track phase_track(const AirFormat& format, double frequency, double noise, int block)
{
    const double count = format.preamble_symbols();
    const double variance = kDoubt * noise / count;
    const double wander = block * 5e-5 / (noise * (1 + 0.7 * noise));
    return { { 0, frequency * block },
             { variance, variance * 12 * squared(block / count) },
             blocks_to_middle(format, block),
             { wander, wander * squared(block / 500.0) } };
}

Track delay_track(const AirFormat& format, double noise, int block)
{
    const double variance = kDoubt * noise / (Baseband::kPeakCurvature * format.preamble_symbols());
    return { {},
             { variance, squared(kClockError * block) },
             blocks_to_middle(format, block),
             { block * 2e-8 / noise, squared(1e-7 * block) } };
}

} // namespace

Demodulator::Demodulator(const AirFormat& format, const Acquisition& start)
    : d_format(format), d_start(start), d_blocks((format.symbols() + kBlock - 1) / kBlock),
      d_noise(std::max(start.noise, kLeastNoise)),
      d_outlier_power(squared(2 + 4 * std::sqrt(d_noise))),
      d_phase(phase_track(format, start.frequency, d_noise, kBlock)),
      d_delay(delay_track(format, d_noise, kBlock))
{
}

int Demodulator::block_size(int block) const
{
    return std::min(kBlock, d_format.symbols() - block * kBlock);
}

/// Points from the acquisition's to a block's first symbol.
double Demodulator::offset(int block, double delay) const
{
    const double most = 2 + kMostClockError * block * kBlock;
    return d_start.offset + 2 * (block * kBlock + std::clamp(delay, -most, most));
}

/// The factor that brings a block's first symbol to +1 or -1.
Complex Demodulator::derotation(const Track::Pair& phase) const
{
    const double first = phase.value - phase.slope * (kBlock - 1) / (2 * kBlock);
    return Complex(std::polar(1.0, -first)) / d_start.gain;
}

/// A symbol far too large was hit by something else: the larger, the less it counts.
Complex Demodulator::tamed(Complex symbol) const
{
    const float power = std::norm(symbol);
    if (power <= d_outlier_power) {
        return symbol;
    }
    return std::isfinite(power) ? symbol * (d_outlier_power / power) : 0;
}

bool Demodulator::is_impulse(Complex symbol) const
{
    return !(std::norm(symbol) <= kImpulse * d_outlier_power);
}

bool Demodulator::follow(const Baseband& baseband)
{
    for (; d_block < d_blocks; ++d_block) {
        const double first = offset(d_block, d_delay.predicted().value);
        // One more point leaves the second pass room to differ.
        const double last = std::max(d_last_offset, first + 2 * (block_size(d_block) - 1) + 1);
        if (d_start.point + static_cast<std::int64_t>(last) + Baseband::kReach >= baseband.end()) {
            return false;
        }
        d_last_offset = last;
        follow_block(baseband, first);
    }
    return true;
}

void Demodulator::follow_block(const Baseband& baseband, double offset)
{
    const int count = block_size(d_block);
    std::array<Complex, kBlock> values;
    std::array<Complex, kBlock> slopes;
    baseband.read(d_start.point, offset, count, values.data(), slopes.data());

    const float* known = &d_format.known()[d_block * kBlock];
    const Complex turn = std::polar<float>(1, -d_phase.predicted().slope / kBlock);
    Complex factor = derotation(d_phase.predicted());
    const float trust = 1 / d_noise;
    Complex sum;
    Complex received;
    Complex decided;
    float lateness = 0;
    float certainty = 0;
    bool hit = false;
    for (int i = 0; i < count; ++i, factor *= turn) {
        const Complex raw = (values[i] - d_start.dc) * factor;
        const Complex symbol = tamed(raw);
        const float decision = known[i] != 0 ? known[i] : soft_decision(symbol.real() * trust);
        sum += decision * symbol;
        lateness += decision * tamed(slopes[i] * factor * 0.5F).real() * 2;
        certainty += decision * decision;
        received += symbol * std::conj(factor);
        decided += decision * std::conj(factor);
        hit |= is_impulse(raw);
    }
    if (hit) {
        d_phase.update(0, 0);
        d_delay.update(0, 0);
        return;
    }
    const float level = std::max(0.0F, sum.real() / count);
    d_residue += (received - level * decided) * std::abs(d_start.gain);
    // A level that rises after the preamble must not make the loops overshoot.
    const double weight = trust / std::max(1.0F, level);
    // Doubtful neighbours blur a symbol's timing, by up to half.
    const double sharpness = Baseband::kPeakCurvature * 0.5 * (1 + certainty / count);
    d_phase.update(weight * sum.imag(), certainty * trust);
    d_delay.update(weight * lateness, sharpness * certainty * trust);
}

void Demodulator::finish(const Baseband& baseband, std::vector<Complex>& symbols)
{
    d_phase.smooth();
    d_delay.smooth();
    symbols.resize(d_format.symbols());
    const Complex dc = d_start.dc + d_residue * (std::abs(d_start.gain) / symbols.size());
    for (int block = 0; block < d_blocks; ++block) {
        const int count = block_size(block);
        const double first =
            std::min(offset(block, d_delay[block].value), d_last_offset - 2 * (count - 1));
        Complex* values = &symbols[block * kBlock];
        baseband.read(d_start.point, first, count, values, nullptr);
        const Complex turn = std::polar<float>(1, -d_phase[block].slope / kBlock);
        Complex factor = derotation(d_phase[block]);
        for (int i = 0; i < count; ++i, factor *= turn) {
            values[i] = (values[i] - dc) * factor;
        }
    }
    tame_all(symbols);
    undo_slips(d_format, d_noise, symbols);
}

void Demodulator::tame_all(std::vector<Complex>& symbols) const
{
    int erased_to = 0;
    for (int k = 0; k < d_format.symbols(); ++k) {
        if (is_impulse(symbols[k])) {
            std::fill(&symbols[std::max(0, k - Baseband::kDelay)], &symbols[k], 0);
            erased_to = k + Baseband::kDelay + 1;
        }
        symbols[k] = k < erased_to ? 0 : tamed(symbols[k]);
    }
}

double Demodulator::frequency() const
{
    return (d_phase[d_blocks - 1].value - d_phase[0].value) / ((d_blocks - 1) * kBlock);
}

} // namespace fastpolar::link
