// SPDX-License-Identifier: GPL-3.0-or-later
#include "drift_estimator.h"

#include "modem/dsp/interpolator.h"
#include "modem/dsp/statistics.h"
#include "modem/dsp/vectors.h"
#include "synchroniser.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int kDriftBlock = 16; ///< Symbols for each measurement of the phase.
/// So many symbols give the drift to 1% of the largest. By then that one has moved the signal a
/// fifth of a symbol rate, to where the matched filter no longer fits.
constexpr int kDriftSymbols = 1024;
/// A drift that bends the preamble's phase by this many radians, from its middle to its ends, is
/// the largest that leaves it detectable.
constexpr double kLargestPreambleBend = 2.6;
/// In radians a symbol for each symbol: a third of what the synchroniser follows at no loss.
constexpr double kLeastDrift = 2e-5;
constexpr double kSignificantDrift = 4; ///< In standard deviations.
/// In square radians a symbol: phase noise of 1 degree a symbol, which must not pass for drift.
constexpr double kOscillatorNoise = 3e-4;

/// A Kalman filter on phase, frequency and drift. Time is in symbols.
class ThirdOrderTracker
{
public:
    using Vector = std::array<double, 3>;

    ThirdOrderTracker(const Vector& mean, const Vector& deviations) : d_mean(mean)
    {
        for (int i = 0; i < 3; ++i) {
            d_covariance[i][i] = squared(deviations[i]);
        }
    }

    double phase() const { return d_mean[0]; }
    double frequency() const { return d_mean[1]; }
    double drift() const { return d_mean[2]; }
    double drift_deviation() const { return std::sqrt(d_covariance[2][2]); }

    void advance(double time)
    {
        const auto move = [time](double& phase, double& frequency, double drift) {
            phase += time * (frequency + 0.5 * time * drift);
            frequency += time * drift;
        };
        move(d_mean[0], d_mean[1], d_mean[2]);
        for (Vector& row : d_covariance) {
            move(row[0], row[1], row[2]);
        }
        for (int column = 0; column < 3; ++column) {
            move(d_covariance[0][column], d_covariance[1][column], d_covariance[2][column]);
        }
        d_covariance[0][0] += std::abs(time) * kOscillatorNoise;
    }

    /// As for `KalmanTracker`.
    void update(double score, double information)
    {
        const Vector with_phase = d_covariance[0];
        const double shrink = 1 / (1 + information * with_phase[0]);
        for (int i = 0; i < 3; ++i) {
            d_mean[i] += with_phase[i] * score * shrink;
            for (int j = 0; j < 3; ++j) {
                d_covariance[i][j] -= with_phase[i] * with_phase[j] * information * shrink;
            }
        }
    }

private:
    Vector d_mean;
    std::array<Vector, 3> d_covariance{};
};

} // namespace

std::optional<double>
estimate_drift(const BurstLayout& layout, const PreambleFit& fit, const Samples& filtered)
{
    const double half_preamble = 0.5 * layout.preamble_symbols();
    const double largest_drift = 2 * kLargestPreambleBend / squared(half_preamble);
    ThirdOrderTracker tracker({ 0, fit.frequency, 0 }, { 1, 1 / half_preamble, largest_drift });
    tracker.advance(0.5 * kDriftBlock - half_preamble);

    const float inverse_variance =
        1 / std::max(fit.noise_variance, Synchroniser::kLeastNoiseVariance);
    const int end = std::min(layout.symbols(), layout.preamble_symbols() + kDriftSymbols);
    std::array<Complex, kDriftBlock> values;
    for (int first = 0; first + kDriftBlock <= end; first += kDriftBlock) {
        interpolate_symbols(
            filtered.data(), fit.position + 2 * first, kDriftBlock, values.data(), nullptr);
        const double phase = tracker.phase() - 0.5 * (kDriftBlock - 1) * tracker.frequency();
        const Complex rotation = std::polar<float>(1, -tracker.frequency());
        Complex factor = Complex(std::polar(1.0, -phase)) / fit.gain;
        Complex correlation;
        float certainty = 0;
        for (int i = 0; i < kDriftBlock; ++i, factor = times(factor, rotation)) {
            const Complex symbol = times(values[i], factor);
            const float known = layout.known()[first + i];
            // QPSK's own decisions would slip a quarter turn before the drift is known.
            const float decision =
                layout.is_qpsk() ? known
                                 : layout.soft_symbol(first + i, symbol, inverse_variance).real();
            correlation += decision * symbol;
            certainty += decision * decision;
        }
        // The angle, unlike the imaginary part, is right even when the prediction is far off.
        const double error = std::arg(correlation);
        const double information = certainty * inverse_variance;
        tracker.update(error * information, information);
        tracker.advance(kDriftBlock);
    }
    const double least = std::max(kLeastDrift, kSignificantDrift * tracker.drift_deviation());
    const double size = std::abs(tracker.drift());
    return size > least && size < 2 * largest_drift ? std::optional(tracker.drift()) : std::nullopt;
}

} // namespace fastpolar::modem
