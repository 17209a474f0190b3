// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <vector>

namespace fastpolar::modem {

/// Follows a quantity that changes almost linearly. A Kalman filter estimates its value and slope,
/// and a Rauch-Tung-Striebel smoother then corrects each step with the later measurements.
class KalmanTracker
{
public:
    struct Pair {
        double value = 0;
        double slope = 0; ///< For one step.
    };

    /// The `prior` and its `variance` hold at `prior_step`. `process_noise` is the variance that
    /// each step adds.
    KalmanTracker(Pair prior, Pair variance, double prior_step, Pair process_noise)
        : d_process_noise(process_noise), d_next{ { prior.value - prior_step * prior.slope,
                                                    prior.slope },
                                                  variance.value +
                                                      prior_step * prior_step * variance.slope,
                                                  -prior_step * variance.slope,
                                                  variance.slope },
          d_first(d_next)
    {
    }

    const Pair& predicted() const { return d_next.mean; }

    /// Takes one step. `information` is the inverse variance of the measured error, and `score` is
    /// the error times that. Both are zero where nothing was measured.
    void update(double score, double information)
    {
        State now = d_next;
        const double shrink = 1 / (1 + information * now.vv);
        const double error = information > kNoInformation ? score / information : 0;
        d_measurements.push_back({ now.mean.value + error, information });
        d_cost += 0.5 * (score * error * shrink - std::log(shrink));
        now.mean.value += now.vv * score * shrink;
        now.mean.slope += now.vs * score * shrink;
        now.ss -= now.vs * now.vs * information * shrink;
        now.vs *= shrink;
        now.vv *= shrink;
        d_steps.push_back(now);
        d_next = advance(now);
    }

    /// The negative log-likelihood of the measurements, in nats. It compares process noises.
    double cost() const { return d_cost; }

    /// A tracker with no steps yet, and with its process noise multiplied by `factors`.
    KalmanTracker restarted(Pair factors) const
    {
        KalmanTracker tracker(
            {},
            {},
            0,
            { d_process_noise.value * factors.value, d_process_noise.slope * factors.slope });
        tracker.d_next = tracker.d_first = d_first;
        return tracker;
    }

    /// The same, after it has taken this tracker's measurements.
    KalmanTracker replayed(Pair factors) const
    {
        KalmanTracker tracker = restarted(factors);
        for (const auto [value, information] : d_measurements) {
            tracker.update((value - tracker.predicted().value) * information, information);
        }
        return tracker;
    }

    void smooth()
    {
        for (int step = static_cast<int>(d_steps.size()) - 2; step >= 0; --step) {
            State& now = d_steps[step];
            const State next = advance(now);
            const double value = d_steps[step + 1].mean.value - next.mean.value;
            const double slope = d_steps[step + 1].mean.slope - next.mean.slope;
            const double determinant = next.vv * next.ss - next.vs * next.vs;
            const double a = (next.ss * value - next.vs * slope) / determinant;
            const double b = (next.vv * slope - next.vs * value) / determinant + a;
            now.mean.value += now.vv * a + now.vs * b;
            now.mean.slope += now.vs * a + now.ss * b;
        }
    }

    const Pair& operator[](int step) const { return d_steps[step].mean; }

private:
    static constexpr double kNoInformation = 1e-6; ///< Guards a division.

    struct State {
        Pair mean;
        double vv, vs, ss; ///< The covariance of value and slope.
    };

    struct Measurement {
        double value;
        double information;
    };

    State advance(const State& now) const
    {
        return { { now.mean.value + now.mean.slope, now.mean.slope },
                 now.vv + 2 * now.vs + now.ss + d_process_noise.value,
                 now.vs + now.ss,
                 now.ss + d_process_noise.slope };
    }

    Pair d_process_noise;
    State d_next;
    State d_first;
    std::vector<State> d_steps;
    std::vector<Measurement> d_measurements;
    double d_cost = 0;
};

} // namespace fastpolar::modem
