// E[X log(m / X)], where X is the overlap of random clusters of a and b points among n, and
// m = min(a, b).
#pragma once

#include <array>
#include <cmath>

#include "runtime.hpp"

// From this mean overlap on, the series is exact to about 1e-13 of its first term.
constexpr double LARGE_OVERLAP = 256;
constexpr int ORDERS = 12;

inline const auto SMALL_LOGS = [] {
    std::array<double, 1024> logs{};
    for (size_t x = 1; x < logs.size(); ++x) logs[x] = std::log(double(x));
    return logs;
}();

constexpr auto BINOMIALS = [] {
    std::array<std::array<double, ORDERS>, ORDERS> choose{};
    for (int m = 0; m < ORDERS; ++m) {
        choose[m][0] = 1;
        for (int j = 1; j <= m; ++j) choose[m][j] = choose[m - 1][j - 1] + choose[m - 1][j];
    }
    return choose;
}();

inline double log_of(double x) {
    return x < double(SMALL_LOGS.size()) ? SMALL_LOGS[size_t(x)] : std::log(x);
}

// The sum starts at the mode, steps by the ratio of neighbouring probabilities, and stops where the
// tail cannot matter. No term is negative, so nothing cancels.
inline double loss_by_sum(double a, double b, double n) {
    constexpr double NEGLIGIBLE = 1e-16;
    const double most = std::min(a, b), outside = (n - a) - b, least = std::max(0.0, -outside);
    const double mode = std::clamp(std::floor((a + 1) * (b + 1) / (n + 2)), least, most);
    const double log_most = log_of(most);
    double mass = 1, loss = mode * (log_most - log_of(mode));
    for (double x = mode + 1, p = 1; x <= most && p * x >= NEGLIGIBLE * loss; ++x) {
        p *= (a - x + 1) * (b - x + 1) / (x * (outside + x));
        mass += p;
        loss += p * x * (log_most - log_of(x));
    }
    for (double x = mode - 1, p = 1; x >= least && p * mode >= NEGLIGIBLE * loss; --x) {
        p *= (x + 1) * (outside + x + 1) / ((a - x) * (b - x));
        mass += p;
        loss += p * x * (log_most - log_of(x));
    }
    return loss / mass;
}

// Expands X log X about the mean, where the sum would take √mean terms. The central moments M
// follow from the ratio of neighbouring probabilities:
// (n − m) M[m+1] = Σ_{j<m} C(m, j) (c M[j] − s M[j+1] + M[j+2]), less the M[m+1] on the right.
inline double loss_by_series(double a, double b, double n) {
    const double mean = a * b / n;
    const double c = (n - a) * (n - b) / n * mean;
    const double s = ((n - a) * b + (n - b) * a) / n;
    const double inverse = 1 / mean;
    double brackets[ORDERS];
    double previous = 1, moment = 0, power = 1, series = 0;
    for (int m = 1; m < ORDERS; ++m) {
        brackets[m - 1] = c * previous - s * moment;
        double sum = 0;
        for (int j = 0; j < m; ++j) sum += BINOMIALS[m][j] * brackets[j];
        previous = moment;
        moment = sum * (1 / (n - m));
        brackets[m - 1] += moment;
        power *= -inverse;
        series += moment * power * (1.0 / (m * (m + 1)));
    }
    const double larger = std::max(a, b);
    return mean * std::log1p((n - larger) / larger) + series;
}

inline double overlap_loss_of(double a, double b, double n) {
    return a * b >= LARGE_OVERLAP * n ? loss_by_series(a, b, n) : loss_by_sum(a, b, n);
}
