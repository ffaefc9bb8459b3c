#include "orbits/resonance.hpp"

#include <cmath>

#include "orbits/sgp4_model.hpp"
#include "support/polynomial.hpp"

namespace orbitrisk {
namespace {

constexpr double step_min = 720;
constexpr double earth_rate_rad_min = 4.37526908801129966e-3;

/// dn/dt gains amplitude * sin(perigee_multiple * omega + longitude_multiple * lambda - phase).
struct Harmonic {
  double amplitude;
  double perigee_multiple;
  double longitude_multiple;
  double phase;
};

/// Greenwich mean sidereal angle, IAU 1982.
double sidereal_angle(double j2000_day) {
  const double seconds =
      horner(std::array{67310.54841, 876600.0 * 3600 + 8640184.812866, 0.093104, -6.2e-6},
             j2000_day / 36525);
  return std::fmod(seconds, 86400) * two_pi / 86400;
}

/// 3 n^2 / a^degree, which scales the harmonics of one degree.
double strength(const Sgp4Model& model, int degree) {
  return 3 * model.mean_motion * model.mean_motion / std::pow(model.semi_major_axis, degree);
}

std::vector<Harmonic> one_day_harmonics(const Sgp4Model& model) {
  const double e2 = model.at_epoch.eccentricity * model.at_epoch.eccentricity;
  const double s = model.sin_inclination;
  const double c = model.cos_inclination;
  const double f220 = 0.75 * (1 + c) * (1 + c);
  const double f311 = 0.9375 * s * s * (1 + 3 * c) - 0.75 * (1 + c);
  const double f330 = 1.875 * std::pow(1 + c, 3);
  const double g200 = 1 + e2 * (-2.5 + 0.8125 * e2);
  const double g310 = 1 + 2 * e2;
  const double g300 = 1 + e2 * (-6 + 6.60937 * e2);
  return {{strength(model, 3) * f311 * g310 * 2.1460748e-6, 0, 1, 0.13130908},
          {2 * strength(model, 2) * f220 * g200 * 1.7891679e-6, 0, 2, 2 * 2.8843198},
          {3 * strength(model, 3) * f330 * g300 * 2.2123015e-7, 0, 3, 3 * 0.37448087}};
}

std::vector<Harmonic> half_day_harmonics(const Sgp4Model& model) {
  // The eccentricity functions G are published as cubics, each over part of the range.
  using Cubic = std::array<double, 4>;
  const double e = model.at_epoch.eccentricity;
  const auto either = [e](bool lower, const Cubic& below, const Cubic& above) {
    return horner(lower ? below : above, e);
  };
  const bool to_065 = e <= 0.65;
  const bool under_07 = e < 0.7;
  const double g201 = -0.306 - 0.440 * (e - 0.64);
  const double g211 =
      either(to_065, {3.616, -13.247, 16.29, 0}, {-72.099, 331.819, -508.738, 266.724});
  const double g310 = either(to_065, {-19.302, 117.39, -228.419, 156.591},
                             {-346.844, 1582.851, -2415.925, 1246.113});
  const double g322 = either(to_065, {-18.9068, 109.7927, -214.6334, 146.5816},
                             {-342.585, 1554.908, -2366.899, 1215.972});
  const double g410 = either(to_065, {-41.122, 242.694, -471.094, 313.953},
                             {-1052.797, 4758.686, -7193.992, 3651.957});
  const double g422 = either(to_065, {-146.407, 841.88, -1629.014, 1083.435},
                             {-3581.69, 16178.11, -24462.77, 12422.52});
  const double g520 = either(to_065, {-532.114, 3017.977, -5740.032, 3708.276},
                             e > 0.715 ? Cubic{-5149.66, 29936.92, -54087.36, 31324.56}
                                       : Cubic{1464.74, -4664.75, 3763.64, 0});
  const double g521 = either(under_07, {-822.71072, 4568.6173, -8491.4146, 5337.524},
                             {-51752.104, 218913.95, -309468.16, 146349.42});
  const double g532 = either(under_07, {-853.666, 4690.25, -8624.77, 5341.4},
                             {-40023.88, 170470.89, -242699.48, 115605.82});
  const double g533 = either(under_07, {-919.2277, 4988.61, -9064.77, 5542.21},
                             {-37995.78, 161616.52, -229838.2, 109377.94});

  const double s = model.sin_inclination;
  const double c = model.cos_inclination;
  const double s2 = s * s;
  const double c2 = c * c;
  const double f220 = 0.75 * (1 + c) * (1 + c);
  const double f221 = 1.5 * s2;
  const double f321 = 1.875 * s * (1 - 2 * c - 3 * c2);
  const double f322 = -1.875 * s * (1 + 2 * c - 3 * c2);
  const double f441 = 35 * s2 * f220;
  const double f442 = 39.375 * s2 * s2;
  const double f522 =
      9.84375 * s * (s2 * (1 - 2 * c - 5 * c2) + 0.33333333 * (-2 + 4 * c + 6 * c2));
  const double f523 =
      s * (4.92187512 * s2 * (-2 - 4 * c + 10 * c2) + 6.56250012 * (1 + 2 * c - 3 * c2));
  const double f542 = 29.53125 * s * (2 - 8 * c + c2 * (-12 + 8 * c + 10 * c2));
  const double f543 = 29.53125 * s * (-2 - 8 * c + c2 * (12 + 8 * c - 10 * c2));

  const double k22 = strength(model, 2) * 1.7891679e-6;
  const double k32 = strength(model, 3) * 3.7393792e-7;
  const double k44 = 2 * strength(model, 4) * 7.3636953e-9;
  const double k52 = strength(model, 5) * 1.1428639e-7;
  const double k54 = 2 * strength(model, 5) * 2.1765803e-9;
  return {{k22 * f220 * g201, 2, 1, 5.7686396},  {k22 * f221 * g211, 0, 1, 5.7686396},
          {k32 * f321 * g310, 1, 1, 0.95240898}, {k32 * f322 * g322, -1, 1, 0.95240898},
          {k44 * f441 * g410, 2, 2, 1.8014998},  {k44 * f442 * g422, 0, 2, 1.8014998},
          {k52 * f522 * g520, 1, 1, 1.0508330},  {k52 * f523 * g532, -1, 1, 1.0508330},
          {k54 * f542 * g521, 1, 2, 4.4108898},  {k54 * f543 * g533, -1, 2, 4.4108898}};
}

}  // namespace

std::optional<Resonance> Resonance::of(const Sgp4Model& model, double epoch_j2000_day,
                                       Interval wanted_min) {
  const double n0 = model.mean_motion;
  const bool one_day = n0 > 0.0034906585 && n0 < 0.0052359877;
  const bool half_day = n0 >= 8.26e-3 && n0 <= 9.24e-3 && model.at_epoch.eccentricity >= 0.5;
  if (!one_day && !half_day) return std::nullopt;

  Resonance resonance;
  resonance.node_multiple = one_day ? 1 : 2;
  resonance.perigee_multiple = one_day ? 1 : 0;
  resonance.sidereal_at_epoch_ = sidereal_angle(epoch_j2000_day);
  resonance.mean_motion_bounds_ = {n0, n0};
  const auto longitude_of = [&](const OrbitAngles& angles, double sidereal) {
    return angles.mean_anomaly + resonance.node_multiple * (angles.node - sidereal) +
           resonance.perigee_multiple * angles.perigee;
  };
  const double drift =
      longitude_of(model.rates, earth_rate_rad_min) + longitude_of(model.deep_space->rates, 0) - n0;
  const auto harmonics = one_day ? one_day_harmonics(model) : half_day_harmonics(model);

  const auto integrate = [&](double step, double reach_min) {
    std::vector<Step> steps(static_cast<std::size_t>(std::max(reach_min, 0.0) / step_min) + 2);
    Value value{n0, longitude_of(model.at_epoch, resonance.sidereal_at_epoch_)};
    double perigee = model.at_epoch.perigee;
    for (Step& here : steps) {
      here = {value.longitude, value.mean_motion + drift, value.mean_motion, 0, 0};
      for (const Harmonic& term : harmonics) {
        const double angle = term.perigee_multiple * perigee +
                             term.longitude_multiple * value.longitude - term.phase;
        here.mean_motion_rate += term.amplitude * std::sin(angle);
        here.mean_motion_acceleration +=
            term.amplitude * std::cos(angle) * term.longitude_multiple * here.longitude_rate;
      }
      const double swing = step_min * (std::abs(here.mean_motion_rate) +
                                       step_min * std::abs(here.mean_motion_acceleration));
      Interval& bounds = resonance.mean_motion_bounds_;
      bounds = {std::min(bounds.low, here.mean_motion - swing),
                std::max(bounds.high, here.mean_motion + swing)};
      value = here.after(step);
      perigee += model.rates.perigee * step;
    }
    return steps;
  };
  resonance.ahead_ = integrate(step_min, wanted_min.high);
  resonance.behind_ = integrate(-step_min, -wanted_min.low);
  return resonance;
}

Resonance::Value Resonance::Step::after(double time_min) const {
  const double t = time_min;
  return {mean_motion + t * (mean_motion_rate + 0.5 * t * mean_motion_acceleration),
          longitude + t * (longitude_rate + 0.5 * t * mean_motion_rate)};
}

Resonance::Value Resonance::at(double time_min) const {
  const auto& steps = time_min < 0 ? behind_ : ahead_;
  const double whole_steps =
      std::fmin(std::floor(std::abs(time_min) / step_min), static_cast<double>(steps.size() - 1));
  Value value = steps[static_cast<std::size_t>(whole_steps)].after(
      time_min - std::copysign(whole_steps * step_min, time_min));
  value.longitude += node_multiple * (sidereal_at_epoch_ + earth_rate_rad_min * time_min);
  return value;
}

}  // namespace orbitrisk
