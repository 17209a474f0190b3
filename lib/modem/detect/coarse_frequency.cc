// SPDX-License-Identifier: GPL-3.0-or-later
#include "coarse_frequency.h"

#include "modem/dsp/matched_filter.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::link {
namespace {

constexpr float kLeastEchoLine = 13;

struct Line {
    float strength;
    int bin;
};

/// Adds the lines of the points times themselves, `lag` points later.
FASTPOLAR_HOT void add_lines(const Points& points,
                             int lag,
                             int centre,
                             int reach,
                             float threshold,
                             Fft& narrow,
                             std::vector<Line>& lines)
{
    const int size = narrow.size();
    Complex* squares = narrow.in();
    const Complex* spectrum = narrow.out();
    for (int i = 0; i < size - lag;
         i += 2) { // The signs bring the band's centre to the middle bin.
        squares[i] = times(points[i], points[i + lag]);
        squares[i + 1] = -times(points[i + 1], points[i + 1 + lag]);
    }
    std::fill_n(squares + size - lag, lag, 0);
    narrow.forward();

    const float mean = energy_of(spectrum, size) / size;
    const float least = threshold * mean;
    const auto power = [&](int k) { // A line between two bins has opposite signs in them.
        return std::max(std::norm(spectrum[k]), 0.5F * std::norm(spectrum[k] - spectrum[k + 1]));
    };
    constexpr int kRun = 64;
    const int end = size / 2 + 2 * reach + 1;
    for (int first = size / 2 - 2 * reach; first < end; first += kRun) {
        int found = 0;
        for (int k = first; k < std::min(first + kRun, end); ++k) {
            found |= static_cast<int>(power(k) > least);
        }
        for (int k = first; found != 0 && k < std::min(first + kRun, end); ++k) {
            if (power(k) > least && power(k) >= power(k - 1) && power(k) > power(k + 1)) {
                lines.push_back({ power(k) / mean, centre + (k + 1) / 2 - size / 4 });
            }
        }
    }
}

} // namespace

std::vector<int>
likely_carriers(const Survey& survey, int reach, float threshold, int echo, Fft& narrow)
{
    // Bands overlap a little, because a line at a band's edge could belong to either edge.
    const int symbols = narrow.size() / 2;
    const int spacing = static_cast<int>(0.92 * symbols) / Survey::kGroupBins * Survey::kGroupBins;
    const int bands = (reach + spacing / 2 - 1) / spacing;
    std::vector<Line> lines;
    std::vector<float> shape(narrow.size());
    std::vector<Points> points;
    for (int band = -bands; band <= bands; ++band) {
        // Squaring multiplies noise by noise, so each band is little wider than a signal.
        const int centre = band * spacing;
        survey.flatten(centre, shape);
        survey.tune(centre, shape, narrow);
        points.emplace_back(narrow.out(), narrow.out() + narrow.size());
        add_lines(points.back(), 0, centre, spacing / 2 + 2, threshold, narrow, lines);
    }
    const auto clear = [](Line line) { return line.strength > 3 * kLeastEchoLine; };
    if (echo > 0 && std::none_of(lines.begin(), lines.end(), clear)) {
        for (int band = -bands; band <= bands; ++band) {
            add_lines(points[bands + band],
                      2 * echo,
                      band * spacing,
                      spacing / 2 + 2,
                      kLeastEchoLine,
                      narrow,
                      lines);
        }
    }
    const auto faint = [&](Line line) { return survey.is_faint(line.bin); };
    lines.erase(std::remove_if(lines.begin(), lines.end(), faint), lines.end());
    for (Line& line : lines) { // A side lobe's line can be as clear as its signal's.
        line.strength *= std::sqrt(std::sqrt(survey.density(line.bin)));
    }
    std::sort(lines.begin(), lines.end(), [](Line a, Line b) { return a.strength > b.strength; });
    std::vector<int> bins;
    for (auto line = lines.begin(); line != lines.end(); ++line) {
        // The symbol clock, and a band that holds only a signal's edge, add weaker lines.
        const auto explains = [&](Line other) {
            return other.strength > 2 * line->strength &&
                   std::abs(other.bin - line->bin) < 3 * symbols / 2 &&
                   std::abs(std::remainder(other.bin - line->bin, symbols / 2)) <= 1;
        };
        if (std::abs(line->bin) <= reach && std::none_of(lines.begin(), line, explains)) {
            bins.push_back(line->bin);
        }
    }
    return bins;
}

} // namespace fastpolar::link
