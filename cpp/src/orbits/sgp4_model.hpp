// The constants that SGP4 derives from one element set.
//
// Symbols are those of Hoots, Schumacher and Glover, "History of Analytical Orbit Modeling in the
// U.S. Space Surveillance System" (2004), with the corrections of Vallado et al., "Revisiting
// Spacetrack Report #3" (2006). Units are Earth radii, minutes and radians.
#pragma once

#include <array>
#include <memory>
#include <numbers>
#include <optional>

#include "orbitrisk/sgp4.hpp"
#include "orbits/resonance.hpp"
#include "orbits/wgs72.hpp"

namespace orbitrisk {

inline constexpr double two_pi = 2 * std::numbers::pi;

/// Drag may push the mean eccentricity this far below zero before the model has failed.
inline constexpr double lowest_eccentricity = -0.001;
/// How far the positions' rate may differ from the mean motion before the model has run away.
inline constexpr double runaway_share = 0.25;

/// The pull of the Sun or the Moon, as periodic terms in that body's true anomaly f.
struct ThirdBody {
  struct Term {
    double f2 = 0;  ///< times sin^2(f)/2 - 1/4
    double f3 = 0;  ///< times -sin(f)cos(f)/2
    double sine = 0;
  };
  double anomaly_at_epoch = 0;
  double mean_motion = 0;
  double orbit_eccentricity = 0;
  Term eccentricity;
  Term inclination;
  Term mean_anomaly;
  Term perigee;  ///< of omega + Omega cos i
  Term node;     ///< of Omega sin i
};

/// The angles and the shape of an orbit, or their rates.
struct OrbitAngles {
  double eccentricity = 0;
  double inclination = 0;
  double node = 0;
  double perigee = 0;
  double mean_anomaly = 0;
};

/// What SDP4 adds, for periods of 225 minutes and more.
struct DeepSpace {
  std::array<ThirdBody, 2> bodies;
  OrbitAngles rates;
  std::optional<Resonance> resonance;
};

struct Sgp4Model {
  double epoch_s = 0;
  double mean_motion = 0;  ///< Brouwer's
  double semi_major_axis = 0;
  OrbitAngles at_epoch;
  OrbitAngles rates;  ///< from the zonal harmonics; for the eccentricity, from drag
  double sin_inclination = 0;
  double cos_inclination = 0;

  /// sqrt(a/a0) = 1 - t (C1 + t (D2 + t (D3 + t D4)))
  std::array<double, 4> shrinkage{};
  /// The mean anomaly gains n t^2 (g2 + t (g3 + t (g4 + t g5))).
  std::array<double, 4> anomaly_gain{};
  double node_drag = 0;  ///< times t^2

  /// Low and deep-space orbits use the simple drag model, in which the terms below are absent.
  bool full_drag = false;
  double eta = 0;
  double perigee_drag = 0;       ///< times t
  double anomaly_drag = 0;       ///< times the change of (1 + eta cos M)^3
  double eccentricity_drag = 0;  ///< times the change of sin M
  double cube_at_epoch = 0;
  double sin_anomaly_at_epoch = 0;

  std::unique_ptr<DeepSpace> deep_space;
};

/// The model holds for the times in `wanted_s` and those between them and the epoch.
Sgp4Model make_sgp4_model(const MeanElements& elements, double origin_j2000_day, Interval wanted_s);

/// The lunar and solar terms, without the resonance.
DeepSpace make_third_body_terms(const Sgp4Model& model, double epoch_j2000_day);

}  // namespace orbitrisk
