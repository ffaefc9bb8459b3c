// One integration step for a batch of bodies that share their times.
#pragma once

#include <array>

#include "ensemble/dormand_prince.hpp"
#include "ensemble/harmonics.hpp"
#include "support/dispatch.hpp"

namespace orbitrisk {

/// The same at every SIMD level, so that all levels take the same steps.
inline constexpr std::size_t batch_size = 16;

inline constexpr double equator_km = 6378.137;
inline constexpr double flattening = 1 / 298.257223563;

using BatchRow = std::array<double, batch_size>;

struct alignas(64) Batch {
  std::array<BatchRow, 6> state{};
  BatchRow drag_m2_kg{};
  BatchRow pressure_m2_kg{};
};

struct ForceModel {
  double mu_km3_s2 = 0;
  double radius_km = 0;
  double j2 = 0;
  std::size_t degree = 0;
  const HarmonicTerm* terms = nullptr;
  const double* reach_km = nullptr;
  bool sun_and_moon = false;
};

/// What all the bodies share at one time.
struct Instant {
  Rotation to_earth_fixed;
  Vec3 sun_km;
  Vec3 moon_km;
  const float* air = nullptr;  ///< the table's time before this one; the next follows it
  float air_fraction = 0;
  float day_fraction = 0;
};

using StageInstants = std::array<Instant, dormand_prince::stages>;

/// Moves the batch on, and returns the worst relative error of any body.
template <SimdLevel level>
double step_kernel(const ForceModel& model, const StageInstants& instants, double step_s,
                   Batch& batch);

}  // namespace orbitrisk
