// SPDX-License-Identifier: GPL-3.0-or-later
#include "synchroniser.h"

#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"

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
/// The phase's wander, as factors, for a burst that fits less or more of it better.
constexpr Track::Pair kCalm{ 0.05, 0.05 };
constexpr Track::Pair kAgile{ 2, 60 };
/// In nats against the agile track, which slips more often in a weak burst.
constexpr double kAgileOdds = 5;

double squared(double x) { return x * x; }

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
    const double variance = kDoubt * noise / (kPeakCurvature * format.preamble_symbols());
    return { {},
             { variance, squared(kClockError * block) },
             blocks_to_middle(format, block),
             { block * 2e-8 / noise, squared(1e-7 * block) } };
}

} // namespace

int Demodulator::tail(const AirFormat& format)
{
    return kLead + kBlock + static_cast<int>(kMostClockError * format.symbols());
}

Demodulator::Demodulator(const AirFormat& format,
                         const Acquisition& start,
                         const Points& points,
                         const std::vector<float>& strengths)
    : d_format(format), d_start(start), d_blocks((format.symbols() + kBlock - 1) / kBlock),
      d_noise(std::max(start.noise, kLeastNoise)),
      d_phase(phase_track(format, start.frequency, d_noise, kBlock)),
      d_delay(delay_track(format, d_noise, kBlock))
{
    const auto follow = [&] {
        for (int block = 0; block < d_blocks; ++block) {
            follow_block(points, &strengths[block * kBlock], block);
        }
    };
    follow();
    if (Track calm = d_phase.replayed(kCalm); calm.misfit() < d_phase.misfit()) {
        d_phase = std::move(calm);
    } else if (d_phase.replayed(kAgile).misfit() + kAgileOdds < d_phase.misfit()) {
        // The first pass lagged, so its decisions are made again too.
        d_phase = d_phase.restarted(kAgile);
        d_delay = d_delay.restarted({ 1, 1 });
        follow();
    }
    d_phase.smooth();
    d_delay.smooth();
}

/// Of a block's first symbol, in points.
double Demodulator::position(int block, double delay) const
{
    const double most = 2 + kMostClockError * block * kBlock;
    return d_start.position + 2 * (block * kBlock + std::clamp(delay, -most, most));
}

/// The factor that brings a block's first symbol to +1 or -1.
Complex Demodulator::derotation(double phase, double slope) const
{
    return Complex(std::polar(1.0, slope * (kBlock - 1) / (2 * kBlock) - phase)) / d_start.gain;
}

void Demodulator::follow_block(const Points& points, const float* strengths, int block)
{
    const int count = std::min(kBlock, d_format.symbols() - block * kBlock);
    std::array<Complex, kBlock> values;
    std::array<Complex, kBlock> slopes;
    read_symbols(points.data(),
                 position(block, d_delay.predicted().value),
                 count,
                 values.data(),
                 slopes.data());

    const float* known = &d_format.known()[block * kBlock];
    const Complex turn = std::polar<float>(1, -d_phase.predicted().slope / kBlock);
    Complex factor = derotation(d_phase.predicted().value, d_phase.predicted().slope);
    const float trust = 1 / d_noise;
    Complex sum;
    float lateness = 0;
    float certainty = 0;
    for (int i = 0; i < count; ++i, factor = times(factor, turn)) {
        const Complex symbol = times(values[i], factor);
        const float decision = known[i] != 0 ? known[i] : soft_decision(symbol.real() * trust);
        sum += decision * symbol;
        lateness += decision * times(slopes[i], factor).real();
        certainty += decision * decision * strengths[i];
    }
    // A level that rises after the preamble must not make the loops overshoot.
    const double weight = trust / std::max(1.0F, std::sqrt(std::norm(sum)) / count);
    // Doubtful neighbours blur a symbol's timing, by up to half.
    const double sharpness = kPeakCurvature * 0.5 * (1 + certainty / count);
    d_phase.update(weight * sum.imag(), certainty * trust);
    d_delay.update(weight * lateness, sharpness * certainty * trust);
}

/// Reads `shift` points late. Beyond the burst, the tracks run straight on.
void Demodulator::read_block(const Points& points, int block, int shift, Complex* values) const
{
    const int nearest = std::clamp(block, 0, d_blocks - 1);
    const auto [phase, slope] = d_phase[nearest];
    read_symbols(
        points.data(), position(block, d_delay[nearest].value) + shift, kBlock, values, nullptr);
    const Complex turn = std::polar<float>(1, -slope / kBlock);
    Complex factor = derotation(phase + slope * (block - nearest + 0.5 * shift / kBlock), slope);
    for (int i = 0; i < kBlock; ++i, factor = times(factor, turn)) {
        values[i] = times(values[i], factor);
    }
}

std::vector<Complex> Demodulator::symbols(const Points& points) const
{
    std::vector<Complex> result(d_blocks * kBlock);
    for (int block = 0; block < d_blocks; ++block) {
        read_block(points, block, 0, &result[block * kBlock]);
    }
    result.resize(d_format.symbols());
    return result;
}

Points Demodulator::aligned(const Points& points) const
{
    Points result(2 * (d_blocks + 2) * kBlock);
    std::array<Complex, kBlock> values;
    for (int block = -1; block <= d_blocks; ++block) {
        for (int shift = 0; shift < 2; ++shift) {
            read_block(points, block, shift, values.data());
            for (int i = 0; i < kBlock; ++i) {
                result[2 * ((block + 1) * kBlock + i) + shift] = values[i];
            }
        }
    }
    return result;
}

double Demodulator::frequency() const
{
    return (d_phase[d_blocks - 1].value - d_phase[0].value) / ((d_blocks - 1) * kBlock);
}

} // namespace fastpolar::link
