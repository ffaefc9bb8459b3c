// How likely an encounter is to hit, when it is a straight passage with Gaussian errors.
#pragma once

#include <array>
#include <cstdint>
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

enum class Region : std::uint8_t {
  circle,
  square,  ///< around the circle, on the principal axes
};

/// Foster's integral: the share of the error's Gaussian that falls on the region.
/// Throws std::invalid_argument for a number that is not finite or not in range.
double pc_foster(const PlaneEncounter& encounter, Region region = Region::circle);

/// Its natural logarithm, which stays finite far below the smallest double.
double log_pc_foster(const PlaneEncounter& encounter, Region region = Region::circle);

/// Many encounters, field by field in the order of PlaneEncounter. A column holds one value per
/// encounter, or one for all.
using PlaneColumns = std::array<std::span<const double>, 5>;

void pc_foster(const PlaneColumns& encounters, Region region, std::span<double> pc,
               const Execution& execution = {});
void log_pc_foster(const PlaneColumns& encounters, Region region, std::span<double> log_pc,
                   const Execution& execution = {});

struct MaximumPc {
  double pc = 0;
  /// What both sigmas are multiplied by to reach it. Below 1, the encounter is in the dilution
  /// region: its Pc is low because its error is large.
  double sigma_scale = 0;
};

/// The largest Pc over the size of the error, with its shape kept.
MaximumPc maximum_pc(const PlaneEncounter& encounter, Region region = Region::circle);
void maximum_pc(const PlaneColumns& encounters, Region region, std::span<MaximumPc> maxima,
                const Execution& execution = {});

/// Of position (km) and velocity (km/s), on the object's own radial, in-track and cross-track
/// axes. The velocity's rows are zero if they are not known.
using RtnCovariance = std::array<std::array<double, 6>, 6>;

struct UncertainState {
  State state;
  std::optional<RtnCovariance> covariance;
};

/// Two objects at or near their closest.
struct Approach {
  UncertainState primary;
  UncertainState secondary;
  double radius_km = 0;  ///< of both objects together
  /// From the states' time: when collisions count, in place of `PcOptions::half_span_s`.
  std::optional<Interval> counted_s = std::nullopt;
};

/// What stands in for a covariance that is missing: the error of this shape that makes Pc largest.
enum class WorstError : std::uint8_t {
  any_shape,  ///< Frisbee's bound, reached by an error along the miss
  circular,
};

struct PlaneOptions {
  Region region = Region::circle;
  WorstError worst_error = WorstError::any_shape;
  /// Takes the states' own distance as the miss, instead of its part normal to the velocity.
  bool keep_distance = false;
};

struct ApproachRisk {
  PlaneEncounter plane;  ///< in km
  double log_pc = 0;
  /// Over the size of the error. Where the worst error of any shape stands in, it is Pc itself.
  MaximumPc maximum;
  /// The error in the plane was thinner than 1e-4 radii, or not positive, and was widened to that.
  bool repaired = false;
  /// A covariance has a negative variance or impossible correlations, and counts as missing.
  bool invalid = false;
};

/// Foster's integral for `count` approaches, which `approach_of` makes on demand on any thread.
std::vector<ApproachRisk> approach_risks(std::size_t count,
                                         const std::function<Approach(std::size_t)>& approach_of,
                                         PlaneOptions options = {},
                                         const Execution& execution = {});

}  // namespace orbitrisk
