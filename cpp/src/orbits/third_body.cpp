// SDP4's secular and periodic terms from the Sun and the Moon.
#include <cmath>

#include "orbits/sgp4_model.hpp"

namespace orbitrisk {
namespace {

constexpr double sin_obliquity = 0.39785416;
constexpr double cos_obliquity = 0.91744867;
constexpr double nearly_equatorial = 5.2359877e-2;  // 3 degrees: the node's rate is dropped

/// A body's orbit, referred to the equator.
struct BodyOrbit {
  double strength;
  double mean_motion;
  double eccentricity;
  double anomaly_at_epoch;
  double node;
  double sin_inclination;
  double cos_inclination;
  double sin_perigee;
  double cos_perigee;
};

BodyOrbit sun_orbit(double day_1900) {
  return {.strength = 2.9864797e-6,
          .mean_motion = 1.19459e-5,
          .eccentricity = 0.01675,
          .anomaly_at_epoch = std::fmod(6.2565837 + 0.017201977 * day_1900, two_pi),
          .node = 0,
          .sin_inclination = sin_obliquity,
          .cos_inclination = cos_obliquity,
          .sin_perigee = -0.98088458,
          .cos_perigee = 0.1945905};
}

BodyOrbit moon_orbit(double day_1900) {
  const double ecliptic_node = std::fmod(4.5236020 - 9.2422029e-4 * day_1900, two_pi);
  const double perigee_longitude = 5.8351514 + 0.0019443680 * day_1900;
  const double sin_node = std::sin(ecliptic_node);
  const double cos_node = std::cos(ecliptic_node);
  const double cos_i = 0.91375164 - 0.03568096 * cos_node;
  const double sin_i = std::sqrt(1 - cos_i * cos_i);
  const double node = std::asin(0.089683511 * sin_node / sin_i);
  const double equator_to_ecliptic =
      std::atan2(sin_obliquity * sin_node / sin_i,
                 std::cos(node) * cos_node + cos_obliquity * std::sin(node) * sin_node);
  const double perigee = perigee_longitude - ecliptic_node + equator_to_ecliptic;
  return {
      .strength = 4.7968065e-7,
      .mean_motion = 1.5835218e-4,
      .eccentricity = 0.05490,
      .anomaly_at_epoch = std::fmod(4.7199672 + 0.22997150 * day_1900 - perigee_longitude, two_pi),
      .node = node,
      .sin_inclination = sin_i,
      .cos_inclination = cos_i,
      .sin_perigee = std::sin(perigee),
      .cos_perigee = std::cos(perigee)};
}

/// The direction at an angle from the body's node, on the satellite's axes: to its perigee, 90
/// degrees ahead of that, and along its orbit normal.
Vec3 seen_from_satellite(const Sgp4Model& model, const BodyOrbit& body, double sin_u,
                         double cos_u) {
  const auto turn = [](double& a, double& b, double angle) {
    const double turned = a * std::cos(angle) + b * std::sin(angle);
    b = b * std::cos(angle) - a * std::sin(angle);
    a = turned;
  };
  Vec3 direction{cos_u, sin_u * body.cos_inclination, sin_u * body.sin_inclination};
  turn(direction.x, direction.y, model.at_epoch.node - body.node);
  turn(direction.y, direction.z, model.at_epoch.inclination);
  turn(direction.x, direction.y, model.at_epoch.perigee);
  return direction;
}

/// Each element's rate is a quadratic form in the direction to the body. With that direction
/// written as P cos f + Q sin f, these are the form's parts: the paper's Z_k1, Z_k2 and Z_k3.
struct QuadraticParts {
  double pp;
  double pq;
  double qq;

  template <class Bilinear>
  QuadraticParts(Vec3 p, Vec3 q, double scale, Bilinear form)
      : pp(scale * form(p, p)), pq(scale * (form(p, q) + form(q, p))), qq(scale * form(q, q)) {}

  [[nodiscard]] ThirdBody::Term periodic(double sine = 0) const {
    return {2 * pq, 2 * (qq - pp), sine};
  }
  [[nodiscard]] double secular() const { return pp + qq; }
};

ThirdBody add_body(const Sgp4Model& model, const BodyOrbit& body, OrbitAngles& rates) {
  const Vec3 p = seen_from_satellite(model, body, body.sin_perigee, body.cos_perigee);
  const Vec3 q = seen_from_satellite(model, body, body.cos_perigee, -body.sin_perigee);
  const double e = model.at_epoch.eccentricity;
  const double e2 = e * e;
  const double beta = std::sqrt(1 - e2);
  const double k = body.strength / model.mean_motion;
  const double sin_w = std::sin(model.at_epoch.perigee);
  const double cos_w = std::cos(model.at_epoch.perigee);
  const auto apsidal = [](Vec3 a, Vec3 b) { return 12 * a.x * b.x - 3 * a.y * b.y; };

  const QuadraticParts eccentricity(p, q, -15 * e * k * beta,
                                    [](Vec3 a, Vec3 b) { return a.x * b.y; });
  const QuadraticParts inclination(p, q, 3 * k / beta, [&](Vec3 a, Vec3 b) {
    return b.z * ((1 + 4 * e2) * a.x * cos_w - (1 - e2) * a.y * sin_w);
  });
  const QuadraticParts node(p, q, 3 * k / beta, [&](Vec3 a, Vec3 b) {
    return b.z * ((1 + 4 * e2) * a.x * sin_w + (1 - e2) * a.y * cos_w);
  });
  const QuadraticParts perigee(p, q, k * beta, apsidal);
  const QuadraticParts anomaly(p, q, -k, [&](Vec3 a, Vec3 b) {
    return 6 * (a.x * b.x + a.y * b.y) + (1 + e2) * apsidal(a, b);
  });

  const double i = model.at_epoch.inclination;
  const bool equatorial = i < nearly_equatorial || i > std::numbers::pi - nearly_equatorial;
  const double n = body.mean_motion;
  const double node_rate = equatorial ? 0 : n * node.secular() / model.sin_inclination;
  rates.eccentricity += n * eccentricity.secular();
  rates.inclination += n * inclination.secular();
  rates.node += node_rate;
  rates.perigee += n * (perigee.secular() - 6 * k * beta) - model.cos_inclination * node_rate;
  rates.mean_anomaly += n * (anomaly.secular() + k * (14 + 6 * e2));

  return {.anomaly_at_epoch = body.anomaly_at_epoch,
          .mean_motion = n,
          .orbit_eccentricity = body.eccentricity,
          .eccentricity = eccentricity.periodic(),
          .inclination = inclination.periodic(),
          .mean_anomaly = anomaly.periodic(k * (42 + 18 * e2) * body.eccentricity),
          .perigee = perigee.periodic(-18 * k * beta * body.eccentricity),
          .node = node.periodic()};
}

}  // namespace

DeepSpace make_third_body_terms(const Sgp4Model& model, double epoch_j2000_day) {
  const double day_1900 = epoch_j2000_day + 36525;
  DeepSpace terms;
  terms.bodies = {add_body(model, sun_orbit(day_1900), terms.rates),
                  add_body(model, moon_orbit(day_1900), terms.rates)};
  return terms;
}

}  // namespace orbitrisk
