// E[X log(m / X)], where X is the overlap of random clusters of a and b points among n, and
// m = min(a, b). The sum starts at the mode, steps by the ratio of neighbouring probabilities, and
// stops where the tail cannot matter. No term is negative, so nothing cancels.
#pragma once

#include <cmath>

#include "runtime.hpp"

class OverlapLoss {
public:
    explicit OverlapLoss(double n) : n(n), logs(i64(std::min(n + 1, 1024.0)), 0.0) {
        for (size_t x = 1; x < logs.size(); ++x) logs[x] = std::log(double(x));
    }

    double operator()(double a, double b) const {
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

private:
    double n;
    std::vector<double> logs;

    double log_of(double x) const {
        return x < double(logs.size()) ? logs[size_t(x)] : std::log(x);
    }
};
