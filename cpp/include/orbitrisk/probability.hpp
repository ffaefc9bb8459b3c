// How likely an encounter is to hit.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "orbitrisk/execution.hpp"
#include "orbitrisk/geometry.hpp"

namespace orbitrisk {

/// An encounter seen along the relative velocity, on the principal axes of the combined error.
/// Any one unit of length. Sigmas are positive; the radius is that of both objects together.
struct PlaneEncounter {
  double miss_x = 0;
  double miss_y = 0;
  double sigma_x = 0;
  double sigma_y = 0;
  double radius = 0;
};

/// Foster's integral: the share of the error's Gaussian that falls on the disk.
double pc_foster(const PlaneEncounter& encounter);

/// Its natural logarithm, which stays finite far below the smallest double.
double log_pc_foster(const PlaneEncounter& encounter);

void pc_foster(std::span<const PlaneEncounter> encounters, std::span<double> pc,
               const Execution& execution = {});

struct MaximumPc {
  double pc = 0;
  double sigma_scale = 0;  ///< what both sigmas are multiplied by to reach it
};

/// The largest Pc over the size of the error, with its shape kept.
MaximumPc maximum_pc(const PlaneEncounter& encounter);

/// The encounter with a circular error added, of the size that makes Pc largest.
PlaneEncounter with_worst_circular_error(const PlaneEncounter& encounter);

/// A position covariance on an object's own radial, in-track and cross-track axes.
using RtnCovariance = std::array<std::array<double, 3>, 3>;

struct UncertainState {
  State state;
  std::optional<RtnCovariance> covariance_km2;
};

struct ApproachRisk {
  /// Nothing without a covariance. With only one, the other error is the worst circular one.
  std::optional<double> pc;
  /// Over the size of the error behind `pc`, or of a circular error if there is none.
  double pc_max = 0;
  /// The error in the plane was thinner than 1e-4 radii, or not positive, and was widened to that.
  bool repaired = false;
};

/// Two objects at their closest.
struct Approach {
  UncertainState primary;
  UncertainState secondary;
  double radius_km = 0;  ///< of both objects together
};

/// The risk of a straight passage at the distance between the two states.
ApproachRisk approach_risk(const Approach& approach);

/// The risks of `count` approaches, which `approach_of` makes on demand, on several threads.
std::vector<ApproachRisk> approach_risks(std::size_t count,
                                         const std::function<Approach(std::size_t)>& approach_of,
                                         const Execution& execution = {});

}  // namespace orbitrisk
