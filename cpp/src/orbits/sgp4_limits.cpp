#include "orbits/sgp4_limits.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "orbits/sgp4_kernel.hpp"

namespace orbitrisk {
namespace {

// Where the bounds cannot rule a failure out, the model is sampled on a grid fixed to the epoch,
// so that the time of the failure does not depend on the window.
constexpr std::size_t samples_per_cell = 8;
constexpr double sample_step_s = 5;
constexpr double cell_s = samples_per_cell * sample_step_s;

Interval between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }
Interval operator+(Interval a, double b) { return {a.low + b, a.high + b}; }
Interval operator*(Interval a, Interval b) {
  const Interval by_low = between(a.low * b.low, a.low * b.high);
  const Interval by_high = between(a.high * b.low, a.high * b.high);
  return {std::min(by_low.low, by_high.low), std::max(by_low.high, by_high.high)};
}
Interval operator*(double a, Interval b) { return between(a * b.low, a * b.high); }
Interval widened(Interval a, double by) { return {a.low - by, a.high + by}; }

/// Holds t (c0 + t (c1 + t (c2 + t c3))) for all t in the interval.
Interval series(const std::array<double, 4>& c, Interval t) {
  return t * (t * (t * (c[3] * t + c[2]) + c[1]) + c[0]);
}

struct Bounds {
  Interval radius{0, infinity};
  bool elliptic = false;
  bool sane = false;
};

Bounds bounds_during(const Sgp4Model& model, Interval during_s) {
  const Interval t = (1.0 / 60) * (during_s + -model.epoch_s);
  const Interval shrink = -1 * series(model.shrinkage, t) + 1;
  const auto& gain = model.anomaly_gain;
  const Interval rate = series({2 * gain[0], 3 * gain[1], 4 * gain[2], 5 * gain[3]}, t) + 1;
  const Interval rate_ratio = rate * shrink * shrink * shrink;

  Interval a = model.semi_major_axis * (shrink * shrink);
  double eccentricity_rate = model.rates.eccentricity;
  double third_body_swing = 0;
  if (const DeepSpace* deep = model.deep_space.get()) {
    eccentricity_rate += deep->rates.eccentricity;
    for (const ThirdBody& body : deep->bodies) {
      const auto& term = body.eccentricity;
      third_body_swing += 0.25 * std::sqrt(term.f2 * term.f2 + term.f3 * term.f3);
    }
    if (deep->resonance) {
      // Over these small changes a goes as n^(-2/3), so less than 1/n does.
      const Interval n = deep->resonance->mean_motion_bounds();
      a = a * Interval{model.mean_motion / n.high, model.mean_motion / n.low};
    }
  }
  const Interval e = widened(eccentricity_rate * t + model.at_epoch.eccentricity +
                                 model.eccentricity_drag * model.sin_anomaly_at_epoch,
                             std::abs(model.eccentricity_drag));

  Bounds bounds;
  bounds.sane = rate_ratio.low > 1 - runaway_share && rate_ratio.high < 1 + runaway_share;
  const double mean_e = std::max(e.high, 1e-6) + third_body_swing;
  if (mean_e >= 1 || a.low <= 0) return bounds;
  const double top_e = mean_e - 0.5 * (wgs72::j3 / wgs72::j2) / (a.low * (1 - mean_e * mean_e));
  if (!(top_e < 1)) return bounds;

  bounds.elliptic = e.low > lowest_eccentricity && std::max(e.low, 1e-6) > third_body_swing;
  const double p = a.low * (1 - top_e * top_e);
  const double oblate_share = 1.5 * wgs72::j2 / (p * p);
  bounds.radius =
      widened(a * Interval{1 - top_e, 1 + top_e} * Interval{1 - oblate_share, 1 + oblate_share},
              0.25 * wgs72::j2 / p);
  return bounds;
}

Sgp4Failure failure_at(const Sgp4Model& model, double time_s) {
  Sgp4Failure failure{};
  run_sgp4(model, {.times_s = &time_s, .count = 1, .failures = &failure});
  return failure;
}

Sgp4Trajectory::Limit narrow_down(const Sgp4Model& model, double good_s, double bad_s) {
  for (int halving = 0; halving < 16; ++halving) {
    const double middle_s = 0.5 * (good_s + bad_s);
    (failure_at(model, middle_s) == Sgp4Failure::none ? good_s : bad_s) = middle_s;
  }
  return {good_s, failure_at(model, bad_s)};
}

std::optional<Sgp4Trajectory::Limit> failure_in_cell(const Sgp4Model& model, double start_s,
                                                     double direction) {
  std::array<double, samples_per_cell> times_s{};
  std::array<Sgp4Failure, samples_per_cell> failures{};
  for (std::size_t k = 0; k < samples_per_cell; ++k) {
    times_s[k] = start_s + direction * sample_step_s * static_cast<double>(k + 1);
  }
  run_sgp4(model,
           {.times_s = times_s.data(), .count = samples_per_cell, .failures = failures.data()});
  for (std::size_t k = 0; k < samples_per_cell; ++k) {
    if (failures[k] != Sgp4Failure::none) {
      return narrow_down(model, times_s[k] - direction * sample_step_s, times_s[k]);
    }
  }
  return std::nullopt;
}

}  // namespace

Interval sgp4_radius_bounds_km(const Sgp4Model& model, Interval during_s) {
  return wgs72::radius_km * bounds_during(model, during_s).radius;
}

Sgp4Trajectory::Limit first_sgp4_failure(const Sgp4Model& model, double horizon_s) {
  const double direction = horizon_s < model.epoch_s ? -1 : 1;
  const auto time_of = [&](std::int64_t cell) {
    return model.epoch_s + direction * cell_s * static_cast<double>(cell);
  };
  const auto is_safe = [&](double from_s, double to_s) {
    const Bounds bounds = bounds_during(model, between(from_s, to_s));
    return bounds.sane && bounds.elliptic && bounds.radius.low > 1;
  };
  if (is_safe(model.epoch_s, horizon_s)) return {horizon_s, Sgp4Failure::none};
  if (const auto failure = failure_at(model, model.epoch_s); failure != Sgp4Failure::none) {
    return {model.epoch_s, failure};
  }
  const auto cells =
      static_cast<std::int64_t>(std::ceil(std::abs(horizon_s - model.epoch_s) / cell_s));
  for (std::int64_t cell = 0, stride = cells; cell < cells;) {
    stride = std::min(stride, cells - cell);
    if (is_safe(time_of(cell), time_of(cell + stride))) {
      cell += stride;
      stride *= 2;
    } else if (stride > 1) {
      stride /= 2;
    } else if (const auto limit = failure_in_cell(model, time_of(cell++), direction)) {
      if (direction * (horizon_s - limit->time_s) > 0) return *limit;
    }
  }
  return {horizon_s, Sgp4Failure::none};
}

}  // namespace orbitrisk
