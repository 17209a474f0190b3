// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_demodulator.h"

#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"
#include "modem/equalise/equaliser.h"
#include "modem/frontend/front_end.h"
#include "modem/sync/cycle_slips.h"
#include "modem/sync/symbol_weights.h"
#include "modem/sync/synchroniser.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fastpolar::link {
namespace {

constexpr int kEarly = 16; ///< Symbols before the first whose samples are used.
constexpr int kFirstPoint = 2 * Demodulator::kLead;
constexpr int kPulsePoints = 48;
constexpr float kHeadroom = 1e6F;
/// A remedy has more freedom to fit the noise, so it must do better by this factor.
constexpr float kClearer = 0.97F;

/// For the filters and a slow clock, but less than the guard, so that no packet waits for the next.
int late_symbols(const AirFormat& format) { return std::min(10 + format.symbols() / 5000, 18); }

/// A fit to the preamble, scaled to a symbol of full strength.
std::optional<Acquisition> start_of(const Points& points,
                                    const AirFormat& format,
                                    const std::vector<float>& strengths,
                                    double position)
{
    Acquisition start = acquire(points.data(), format, position, 0);
    const int count = format.preamble_symbols();
    const float strength =
        std::accumulate(strengths.begin(), strengths.begin() + count, 0.0F) / count;
    if (start.evidence < 3 || strength < 1e-3F) {
        return std::nullopt;
    }
    start.gain /= strength;
    start.noise *= strength;
    return start;
}

/// Fits size and noise to the real parts by expectation-maximisation, and finds the doubt left.
FASTPOLAR_HOT void
rate_reading(const AirFormat& format, const std::vector<float>& strengths, Reading& reading)
{
    constexpr int kRounds = 4;
    const int count = format.symbols();
    std::vector<float> values(count);
    for (int k = 0; k < count; ++k) {
        values[k] = reading.symbols[k].real();
    }
    const float energy = dot(values, values);
    const float sizes = std::accumulate(strengths.begin(), strengths.end(), 0.0F);
    const float squares = dot(strengths, strengths);
    // The preamble's noise says nothing of the size, so the start is scaled to the energy.
    float size = std::sqrt(energy / (squares + reading.noise * sizes));
    float noise = std::max(reading.noise, 1e-3F) * size * size;
    std::vector<float> decisions(count);
    const float* known = format.known().data();
    for (int round = 0; round < kRounds && size > 0; ++round) {
        const float trust = size / noise;
        for (int k = 0; k < count; ++k) {
            decisions[k] = known[k] + (1 - known[k] * known[k]) * soft_decision(values[k] * trust);
        }
        size = dot(values, decisions) / sizes;
        noise = std::max((energy - size * size * squares) / sizes, 1e-3F * size * size);
    }
    if (std::isnormal(size) && size > 0) {
        const float certainty = dot(decisions, decisions);
        reading.doubt = (count - certainty) / format.coded_bits();
        reading.noise = noise / (size * size);
        scale(reading.symbols.data(), count, 1 / size);
    }
}

/// Removing the radio's DC took a little of the signal too. Where the symbols are certain, that is
/// all that keeps the SNR from reading true.
void restore_dc(Reading& reading)
{
    const int count = static_cast<int>(reading.symbols.size());
    std::vector<Complex> errors = reading.symbols;
    for (Complex& error : errors) {
        error -= std::copysign(1.0F, error.real());
    }
    turn(errors.data(), count, 2 * kPi * reading.frequency);
    std::fill(errors.begin(), errors.end(), sum_of(errors.data(), count) / float(count));
    turn(errors.data(), count, -2 * kPi * reading.frequency);
    for (int k = 0; k < count; ++k) {
        reading.symbols[k] -= errors[k];
    }
}

} // namespace

BurstReader::BurstReader(const AirFormat& format, double rate)
    : d_format(format), d_harmless_doubt(0.15 * (1 - rate)),
      d_symbols(kEarly + format.symbols() + late_symbols(format)),
      d_filter(format.samples_per_symbol()), d_interference(2 * d_symbols),
      d_samples(d_symbols * format.samples_per_symbol()),
      d_turned(d_samples.size() + 2 * (MatchedFilter::kReach + 1) * format.samples_per_symbol())
{
    for (int lag = -kPulsePoints; lag <= kPulsePoints; ++lag) {
        d_pulse.emplace_back(filtered_pulse(0.5 * lag));
    }
}

std::int64_t BurstReader::first_sample(double sighted) const
{
    return std::llround(sighted) - kEarly * d_format.samples_per_symbol();
}

std::int64_t BurstReader::end_sample(double sighted) const
{
    return first_sample(sighted) + static_cast<std::int64_t>(d_samples.size());
}

std::optional<Reading> BurstReader::read(const History& history, const Sighting& sighting)
{
    const int rate = d_format.samples_per_symbol();
    const Span held =
        history.copy(first_sample(sighting.sample), d_samples.size(), d_samples.data());
    const int margin = kFirstPoint - 2 * kEarly;
    d_held = { margin + 2 * held.first / rate, margin + 2 * held.end / rate };
    d_sighting = sighting;
    d_best.reset();
    if (d_held.size() < d_format.preamble_symbols()) {
        return std::nullopt;
    }
    condition(&d_samples[held.first], held.size(), rate, kHeadroom);
    try_narrow_remedies(tuned());
    if (!clear() && pulsed_share(&d_samples[held.first], held.size(), rate) > 0.05F) {
        soften_pulses(&d_samples[held.first], held.size());
        try_narrow_remedies(tuned());
    }
    if (d_best && d_best->noise < 0.05F) {
        restore_dc(*d_best);
    }
    return std::move(d_best);
}

/// The matched filter's output at the sighting's frequency.
Points BurstReader::tuned()
{
    const int rate = d_format.samples_per_symbol();
    Complex* samples = &d_turned[(MatchedFilter::kReach + 1) * rate];
    std::copy(d_samples.begin(), d_samples.end(), samples);
    turn(samples, d_samples.size(), -2 * kPi * d_sighting.frequency / rate);
    Points points(kFirstPoint + 2 * (d_format.symbols() + Demodulator::tail(d_format)));
    d_filter.apply(samples, d_symbols, &points[kFirstPoint - 2 * kEarly]);
    std::fill(points.begin(), points.begin() + d_held.first, 0);
    std::fill(points.begin() + d_held.end, points.end(), 0);
    return points;
}

void BurstReader::try_narrow_remedies(const Points& points)
{
    d_interference.measure(points, d_held);
    const std::optional<Points> weighting = d_interference.weighting();
    Points cancelled = points;
    if (d_interference.cancel_carriers(cancelled, d_held)) {
        try_points(cancelled, d_pulse);
        try_weighting(cancelled, d_interference.weighting());
    }
    // What looked like a carrier may be keyed on and off, and is then better left in.
    try_points(points, d_pulse);
    try_weighting(points, weighting);
}

void BurstReader::try_weighting(const Points& points, const std::optional<Points>& taps)
{
    if (taps && !clear()) {
        try_points(convolved(points, *taps), convolved(d_pulse, *taps));
    }
}

void BurstReader::try_points(Points points, const Points& pulse)
{
    if (clear()) {
        return;
    }
    const std::vector<float> strengths = weigh_by_power(points, kFirstPoint, d_format.symbols());
    const double fraction = d_sighting.sample - std::round(d_sighting.sample);
    const auto start = start_of(
        points, d_format, strengths, kFirstPoint + 2 * fraction / d_format.samples_per_symbol());
    if (!start) {
        return;
    }
    const Demodulator plain(d_format, *start, points, strengths);
    const std::vector<Complex> symbols = plain.symbols(points);
    offer(symbols, strengths, *start, plain.frequency(), false);
    if (clear() || !has_echoes(symbols, start->noise)) {
        return;
    }

    // Echoes pull the tracks aside, so these are made again from all paths together.
    Equaliser equaliser(d_format, strengths, pulse);
    equaliser.train(plain.aligned(points), start->noise);
    const Points gathered = convolved(points, equaliser.echoes().matched_taps());
    if (const auto again = start_of(gathered, d_format, strengths, start->position)) {
        const Demodulator tracks(d_format, *again, gathered, strengths);
        offer(equaliser.equalise(tracks.aligned(points)),
              strengths,
              *again,
              tracks.frequency(),
              true);
    }
}

void BurstReader::offer(std::vector<Complex> symbols,
                        std::vector<float> strengths,
                        const Acquisition& start,
                        double frequency,
                        bool equalised)
{
    Reading reading;
    reading.symbols = std::move(symbols);
    reading.sample = std::round(d_sighting.sample) +
                     (start.position - kFirstPoint) * d_format.samples_per_symbol() / 2;
    reading.frequency = d_sighting.frequency + frequency / (2 * kPi);
    reading.noise = start.noise;
    reading.equalised = equalised;
    weigh_by_errors(reading.symbols, strengths);
    undo_slips(d_format, std::max(reading.noise, 0.005F), reading.symbols);
    rate_reading(d_format, strengths, reading);
    if (reading.doubt < (d_best ? kClearer * d_best->doubt : 1)) {
        d_best = std::move(reading);
    }
}

} // namespace fastpolar::link
