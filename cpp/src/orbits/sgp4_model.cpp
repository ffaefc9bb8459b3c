#include "orbits/sgp4_model.hpp"

#include <cmath>
#include <stdexcept>

namespace orbitrisk {
namespace {

using wgs72::j2;
using wgs72::j3;
using wgs72::j4;
using wgs72::ke;
using wgs72::radius_km;

constexpr double deep_space_period_min = 225;
constexpr double full_drag_perigee_km = 220;
constexpr double nearly_circular = 1e-4;  // below it, the terms that divide by e are dropped

double radians(double degrees) { return degrees * (std::numbers::pi / 180); }
double semi_major_axis_of(double mean_motion) { return std::pow(ke / mean_motion, 2.0 / 3); }

void check(const MeanElements& elements) {
  const double sum = elements.epoch_s + elements.mean_motion_rev_day + elements.inclination_deg +
                     elements.node_deg + elements.perigee_argument_deg + elements.mean_anomaly_deg +
                     elements.bstar_per_earth_radius;
  if (!std::isfinite(sum)) throw std::invalid_argument("an element is not a finite number");
  if (elements.mean_motion_rev_day <= 0) {
    throw std::invalid_argument("the mean motion must be positive");
  }
  if (!Interval{0, std::nextafter(1.0, 0.0)}.contains(elements.eccentricity)) {
    throw std::invalid_argument("the eccentricity must be at least 0 and below 1");
  }
}

/// Element sets carry Kozai's mean motion; the theory runs on Brouwer's.
double brouwer_mean_motion(double kozai, double e, double cos_i) {
  const double oblateness = 0.75 * j2 * (3 * cos_i * cos_i - 1) / std::pow(1 - e * e, 1.5);
  const double a1 = semi_major_axis_of(kozai);
  const double delta1 = oblateness / (a1 * a1);
  const double a2 = a1 * (1 - delta1 * (1.0 / 3 + delta1 * (1 + 134.0 / 81 * delta1)));
  return kozai / (1 + oblateness / (a2 * a2));
}

/// Returns the first-order rate of the node, which drag scales.
double set_zonal_rates(Sgp4Model& model) {
  const double n = model.mean_motion;
  const double beta2 = 1 - model.at_epoch.eccentricity * model.at_epoch.eccentricity;
  const double p2 = std::pow(model.semi_major_axis * beta2, 2);
  const double theta = model.cos_inclination;
  const double theta2 = theta * theta;
  const double theta4 = theta2 * theta2;
  const double by_j2 = 1.5 * j2 * n / p2;
  const double by_j2_squared = 0.5 * by_j2 * j2 / p2;
  const double by_j4 = -15.0 / 32 * j4 * n / (p2 * p2);

  model.rates.mean_anomaly =
      n + std::sqrt(beta2) * (by_j2 * (3 * theta2 - 1) / 2 +
                              by_j2_squared * (13 - 78 * theta2 + 137 * theta4) / 16);
  model.rates.perigee = by_j2 * (5 * theta2 - 1) / 2 +
                        by_j2_squared * (7 - 114 * theta2 + 395 * theta4) / 16 +
                        by_j4 * (3 - 36 * theta2 + 49 * theta4);
  model.rates.node =
      theta * (-by_j2 + by_j2_squared * (4 - 19 * theta2) / 2 + 2 * by_j4 * (3 - 7 * theta2));
  return -by_j2 * theta;
}

/// The density falls as ((q0 - s) / (r - s))^4, with s lowered under a low perigee.
struct Atmosphere {
  double s;
  double q0_minus_s;

  explicit Atmosphere(double perigee_km) {
    const double s_km = std::clamp(perigee_km - 78, 20.0, 78.0);
    s = 1 + s_km / radius_km;
    q0_minus_s = (120 - s_km) / radius_km;
  }
};

void set_higher_drag_powers(Sgp4Model& model, double xi, double s) {
  const double a = model.semi_major_axis;
  const double c1 = model.shrinkage[0];
  const double d2 = 4 * a * xi * c1 * c1;
  const double d3 = d2 * xi * c1 * (17 * a + s) / 3;
  const double d4 = d2 * xi * xi * c1 * c1 * a * (221 * a + 31 * s) / 6;
  model.shrinkage = {c1, d2, d3, d4};
  model.anomaly_gain = {
      1.5 * c1, d2 + 2 * c1 * c1, (3 * d3 + c1 * (12 * d2 + 10 * c1 * c1)) / 4,
      (3 * d4 + 12 * c1 * d3 + 6 * d2 * d2 + 15 * c1 * c1 * (2 * d2 + c1 * c1)) / 5};
}

void set_drag(Sgp4Model& model, double bstar, double first_order_node_rate, bool deep_space) {
  const double n = model.mean_motion;
  const double a = model.semi_major_axis;
  const double e = model.at_epoch.eccentricity;
  const double beta2 = 1 - e * e;
  const double theta2 = model.cos_inclination * model.cos_inclination;
  const double perigee_km = (a * (1 - e) - 1) * radius_km;
  const Atmosphere air(perigee_km);

  const double xi = 1 / (a - air.s);
  const double eta = a * e * xi;
  const double eta2 = eta * eta;
  const double e_eta = e * eta;
  const double psi2 = std::abs(1 - eta2);
  const double density = std::pow(air.q0_minus_s * xi, 4);
  const double drag = bstar * density / std::pow(psi2, 3.5);

  const double c1 = drag * n *
                    (a * (1 + 1.5 * eta2 + e_eta * (4 + eta2)) +
                     0.375 * j2 * xi / psi2 * (3 * theta2 - 1) * (8 + 3 * eta2 * (8 + eta2)));
  const double oblate_part =
      3 * (1 - 3 * theta2) * (1 - 2 * e_eta + eta2 * (1.5 - 0.5 * e_eta)) +
      0.75 * (1 - theta2) * (2 * eta2 - e_eta * (1 + eta2)) * std::cos(2 * model.at_epoch.perigee);
  model.rates.eccentricity =  // -B* C4
      -2 * n * drag * a * beta2 *
      (eta * (2 + 0.5 * eta2) + e * (0.5 + 2 * eta2) - j2 * xi / (a * psi2) * oblate_part);
  model.shrinkage[0] = c1;
  model.anomaly_gain[0] = 1.5 * c1;
  model.node_drag = 3.5 * beta2 * first_order_node_rate * c1;

  model.full_drag = !deep_space && perigee_km >= full_drag_perigee_km;
  if (!model.full_drag) return;
  set_higher_drag_powers(model, xi, air.s);
  model.eta = eta;
  model.eccentricity_drag = 2 * drag * a * beta2 * (1 + 2.75 * (eta2 + e_eta) + e_eta * eta2);
  model.cube_at_epoch = std::pow(1 + eta * std::cos(model.at_epoch.mean_anomaly), 3);
  model.sin_anomaly_at_epoch = std::sin(model.at_epoch.mean_anomaly);
  if (e > nearly_circular) {
    const double c3 = -2 * density * xi * (j3 / j2) * n * model.sin_inclination / e;
    model.perigee_drag = bstar * c3 * std::cos(model.at_epoch.perigee);
    model.anomaly_drag = -2.0 / 3 * density * bstar / e_eta;
  }
}

}  // namespace

Sgp4Model make_sgp4_model(const MeanElements& elements, double origin_j2000_day,
                          Interval wanted_s) {
  check(elements);
  Sgp4Model model;
  model.epoch_s = elements.epoch_s;
  model.at_epoch = {.eccentricity = elements.eccentricity,
                    .inclination = radians(elements.inclination_deg),
                    .node = radians(elements.node_deg),
                    .perigee = radians(elements.perigee_argument_deg),
                    .mean_anomaly = radians(elements.mean_anomaly_deg)};
  model.sin_inclination = std::sin(model.at_epoch.inclination);
  model.cos_inclination = std::cos(model.at_epoch.inclination);
  model.mean_motion = brouwer_mean_motion(elements.mean_motion_rev_day * two_pi / 1440,
                                          elements.eccentricity, model.cos_inclination);
  model.semi_major_axis = semi_major_axis_of(model.mean_motion);

  const bool deep_space = two_pi / model.mean_motion >= deep_space_period_min;
  set_drag(model, elements.bstar_per_earth_radius, set_zonal_rates(model), deep_space);
  if (deep_space) {
    const double epoch_j2000_day = origin_j2000_day + elements.epoch_s / 86400;
    model.deep_space = std::make_unique<DeepSpace>(make_third_body_terms(model, epoch_j2000_day));
    model.deep_space->resonance =
        Resonance::of(model, epoch_j2000_day,
                      {(wanted_s.low - model.epoch_s) / 60, (wanted_s.high - model.epoch_s) / 60});
  }
  return model;
}

}  // namespace orbitrisk
