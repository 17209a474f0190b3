// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cmath>
#include <vector>

namespace fastpolar::link {

/// Follows a quantity that drifts almost linearly: a Kalman filter on its value and slope, then a
/// Rauch-Tung-Striebel pass that lets every step profit from the later ones.
class Track
{
public:
    struct Pair {
        double value = 0;
        double slope = 0; ///< For one step.
    };

    /// `guess` and its `variance` hold `lead` steps after the first. `wander` is the variance that
    /// each step adds.
    Track(Pair guess, Pair variance, double lead, Pair wander)
        : d_wander(wander), d_next{ { guess.value - lead * guess.slope, guess.slope },
                                    variance.value + lead * lead * variance.slope,
                                    -lead * variance.slope,
                                    variance.slope },
          d_first(d_next)
    {
    }

    const Pair& predicted() const { return d_next.mean; }

    /// Takes one step. `information` is the inverse variance of a measured error, and `score` is
    /// the error times that. Both are zero where nothing was measured.
    void update(double score, double information)
    {
        State now = d_next;
        const double shrink = 1 / (1 + information * now.vv);
        const double error = information > 1e-6 ? score / information : 0;
        d_measurements.push_back({ now.mean.value + error, information });
        d_misfit += 0.5 * (score * error * shrink - std::log(shrink));
        now.mean.value += now.vv * score * shrink;
        now.mean.slope += now.vs * score * shrink;
        now.ss -= now.vs * now.vs * information * shrink;
        now.vs *= shrink;
        now.vv *= shrink;
        d_steps.push_back(now);
        d_next = advance(now);
    }

    /// How unlikely the measurements were, in nats.
    double misfit() const { return d_misfit; }

    /// A track with no steps yet, and so many times the wander.
    Track restarted(Pair factors) const
    {
        Track track({}, {}, 0, { d_wander.value * factors.value, d_wander.slope * factors.slope });
        track.d_next = track.d_first = d_first;
        return track;
    }

    /// The same, but having taken this one's measurements.
    Track replayed(Pair factors) const
    {
        Track track = restarted(factors);
        for (const auto [value, information] : d_measurements) {
            track.update((value - track.predicted().value) * information, information);
        }
        return track;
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
                 now.vv + 2 * now.vs + now.ss + d_wander.value,
                 now.vs + now.ss,
                 now.ss + d_wander.slope };
    }

    Pair d_wander;
    State d_next;
    State d_first;
    std::vector<State> d_steps;
    std::vector<Measurement> d_measurements;
    double d_misfit = 0;
};

} // namespace fastpolar::link
