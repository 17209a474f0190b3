// SPDX-License-Identifier: GPL-3.0-or-later
#include "synchroniser.h"

#include "modem/dsp/interpolator.h"
#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int kBlock = Synchroniser::kBlock;

/// The trackers measure the preamble again, so the fit's variances are multiplied by this. The
/// preamble then does not count twice.
constexpr double kPriorInflation = 8;

/// The phase's process noise, in square radians a symbol, for each unit of information that a
/// symbol gives about the phase. Following that much costs about 0.02 dB at any SNR.
constexpr double kPhaseNoisePerInformation = 5e-5;
/// That information is about 1 / (v (1 + this v)) for BPSK with a noise variance of v.
constexpr double kSquaringLoss = 0.7;
/// Over so many symbols, the frequency's process noise moves the phase as far as the phase's does.
constexpr double kFrequencyNoiseSymbols = 500;
/// Factors on both process noises. Each burst takes the model that fits it best: a clean
/// oscillator, the usual one, or one that drifts.
constexpr KalmanTracker::Pair kCalm{ 0.05, 0.05 };
constexpr KalmanTracker::Pair kAgile{ 2, 60 };
/// The agile model must fit better by so many nats, because it slips more often in a weak burst.
constexpr double kAgilePenalty = 5;

/// The standard deviation of the symbol clock's error: two crystals of 100 ppm.
constexpr double kUsualClockError = 2e-4;
/// Ten times that. It bounds how far beyond the burst a track can read.
constexpr double kLargestClockError = 2e-3;
/// Process noises of the timing: square symbols a symbol at unit information, and the standard
/// deviation by which the clock error changes in a block. Crystals need next to none.
constexpr double kTimingNoisePerInformation = 2e-8;
constexpr double kClockErrorChange = 1e-7;

double preamble_middle_block(const BurstLayout& layout)
{
    return 0.5 * (layout.preamble_symbols() - kBlock) / kBlock;
}

/// What a QPSK symbol says about the phase, as a share of what a known symbol says. It is
/// m - snr (1 - m), where m is the mean square of a bit's soft decision.
float qpsk_phase_efficiency(double noise_variance)
{
    const double snr = 0.5 / noise_variance;
    constexpr double kStep = 0.25; // In standard deviations, of the integral over the noise.
    double uncertainty = 0;
    for (int step = -20; step <= 20; ++step) {
        const double noise = step * kStep;
        const double weight = kStep * std::exp(-noise * noise / 2) / std::sqrt(2 * kPi);
        uncertainty += weight * (1 - squared(std::tanh(snr + std::sqrt(snr) * noise)));
    }
    return std::max(0.0, 1 - (1 + snr) * uncertainty);
}

KalmanTracker phase_tracker(const BurstLayout& layout,
                            double frequency,
                            double noise_variance,
                            double qpsk_efficiency)
{
    const double count = layout.preamble_symbols();
    const double variance = kPriorInflation * noise_variance / count;
    constexpr double kPilotShare = 1 / (0.5 * kBitsPerPilot + 1);
    const double efficiency = layout.is_qpsk() ? kPilotShare + (1 - kPilotShare) * qpsk_efficiency
                                               : 1 / (1 + kSquaringLoss * noise_variance);
    const double process_noise = kBlock * kPhaseNoisePerInformation * efficiency / noise_variance;
    return { { 0, frequency * kBlock },
             { variance, variance * 12 * squared(kBlock / count) },
             preamble_middle_block(layout),
             { process_noise, process_noise * squared(kBlock / kFrequencyNoiseSymbols) } };
}

KalmanTracker delay_tracker(const BurstLayout& layout, double noise_variance)
{
    const double variance =
        kPriorInflation * noise_variance / (kPeakCurvature * layout.preamble_symbols());
    return { {},
             { variance, squared(kUsualClockError * kBlock) },
             preamble_middle_block(layout),
             { kBlock * kTimingNoisePerInformation / noise_variance,
               squared(kClockErrorChange * kBlock) } };
}

} // namespace

int Synchroniser::tail(const BurstLayout& layout)
{
    return kLead + kBlock + static_cast<int>(kLargestClockError * layout.symbols());
}

Synchroniser::Synchroniser(const BurstLayout& layout,
                           const PreambleFit& fit,
                           const Samples& filtered,
                           const std::vector<float>& amplitudes)
    : d_layout(layout), d_fit(fit), d_blocks((layout.symbols() + kBlock - 1) / kBlock),
      d_noise_variance(std::max(fit.noise_variance, kLeastNoiseVariance)),
      d_qpsk_efficiency(layout.is_qpsk() ? qpsk_phase_efficiency(d_noise_variance) : 0),
      d_phase(phase_tracker(layout, fit.frequency, d_noise_variance, d_qpsk_efficiency)),
      d_delay(delay_tracker(layout, d_noise_variance))
{
    track(filtered, amplitudes);
    if (KalmanTracker calm = d_phase.replayed(kCalm); calm.cost() < d_phase.cost()) {
        d_phase = std::move(calm);
    } else if (d_phase.replayed(kAgile).cost() + kAgilePenalty < d_phase.cost()) {
        // The first pass lagged behind the phase, so its decisions are made again too.
        d_phase = d_phase.restarted(kAgile);
        d_delay = d_delay.restarted({ 1, 1 });
        track(filtered, amplitudes);
    }
    d_phase.smooth();
    d_delay.smooth();
}

void Synchroniser::track(const Samples& filtered, const std::vector<float>& amplitudes)
{
    for (int block = 0; block < d_blocks; ++block) {
        track_block(filtered, &amplitudes[block * kBlock], block);
    }
}

void Synchroniser::track_block(const Samples& filtered, const float* amplitudes, int block)
{
    const int count = std::min(kBlock, d_layout.symbols() - block * kBlock);
    std::array<Complex, kBlock> values;
    std::array<Complex, kBlock> slopes;
    interpolate_symbols(filtered.data(),
                        position(block, d_delay.predicted().value),
                        count,
                        values.data(),
                        slopes.data());

    const float* known = &d_layout.known()[block * kBlock];
    const Complex rotation = std::polar<float>(1, -d_phase.predicted().slope / kBlock);
    Complex factor = derotation(d_phase.predicted().value, d_phase.predicted().slope);
    const float inverse_variance = 1 / d_noise_variance;
    Complex correlation;
    float timing_error = 0;
    float certainty = 0;
    float phase_certainty = 0;
    for (int i = 0; i < count; ++i, factor = times(factor, rotation)) {
        const Complex symbol = times(values[i], factor);
        const Complex decision = d_layout.soft_symbol(block * kBlock + i, symbol, inverse_variance);
        correlation += correlated(decision, symbol);
        timing_error += correlated(decision, times(slopes[i], factor)).real();
        certainty += std::norm(decision) * amplitudes[i];
        const bool is_qpsk = d_layout.is_qpsk() && known[i] == 0;
        phase_certainty += (is_qpsk ? d_qpsk_efficiency : std::norm(decision)) * amplitudes[i];
    }
    // A level that rises after the preamble must not make the trackers overshoot.
    const double weight =
        inverse_variance / std::max(1.0F, std::sqrt(std::norm(correlation)) / count);
    // Uncertain neighbours take up to half of what a symbol says about the timing.
    const double curvature = kPeakCurvature * 0.5 * (1 + certainty / count);
    d_phase.update(weight * correlation.imag(), phase_certainty * inverse_variance);
    d_delay.update(weight * timing_error, curvature * certainty * inverse_variance);
}

/// Of a block's first symbol, in half symbols.
double Synchroniser::position(int block, double delay) const
{
    const double most = 2 + kLargestClockError * block * kBlock;
    return d_fit.position + 2 * (block * kBlock + std::clamp(delay, -most, most));
}

/// The factor that removes the gain and the phase from a block's first symbol.
Complex Synchroniser::derotation(double phase, double slope) const
{
    return Complex(std::polar(1.0, slope * (kBlock - 1) / (2 * kBlock) - phase)) / d_fit.gain;
}

/// Reads `shift` half symbols late. Beyond the burst, the tracks are extrapolated.
void Synchroniser::read_block(const Samples& filtered, int block, int shift, Complex* values) const
{
    const int nearest = std::clamp(block, 0, d_blocks - 1);
    const auto [phase, slope] = d_phase[nearest];
    interpolate_symbols(
        filtered.data(), position(block, d_delay[nearest].value) + shift, kBlock, values, nullptr);
    const Complex rotation = std::polar<float>(1, -slope / kBlock);
    Complex factor = derotation(phase + slope * (block - nearest + 0.5 * shift / kBlock), slope);
    for (int i = 0; i < kBlock; ++i, factor = times(factor, rotation)) {
        values[i] = times(values[i], factor);
    }
}

Samples Synchroniser::symbols(const Samples& filtered) const
{
    Samples result(d_blocks * kBlock);
    for (int block = 0; block < d_blocks; ++block) {
        read_block(filtered, block, 0, &result[block * kBlock]);
    }
    result.resize(d_layout.symbols());
    return result;
}

Samples Synchroniser::half_symbols(const Samples& filtered) const
{
    Samples result(2 * (d_blocks + 2) * kBlock);
    std::array<Complex, kBlock> values;
    for (int block = -1; block <= d_blocks; ++block) {
        for (int shift = 0; shift < 2; ++shift) {
            read_block(filtered, block, shift, values.data());
            for (int i = 0; i < kBlock; ++i) {
                result[2 * ((block + 1) * kBlock + i) + shift] = values[i];
            }
        }
    }
    return result;
}

double Synchroniser::frequency() const
{
    return (d_phase[d_blocks - 1].value - d_phase[0].value) / ((d_blocks - 1) * kBlock);
}

std::vector<float> Synchroniser::values_of(const KalmanTracker& tracker) const
{
    std::vector<float> values(d_blocks);
    for (int block = 0; block < d_blocks; ++block) {
        values[block] = tracker[block].value;
    }
    return values;
}

} // namespace fastpolar::modem
