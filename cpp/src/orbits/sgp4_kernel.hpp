#pragma once

#include <cstddef>

#include "orbits/sgp4_model.hpp"
#include "support/dispatch.hpp"

namespace orbitrisk {

/// Arrays of `count` items. An output that is null is not computed.
struct Sgp4Request {
  const double* times_s = nullptr;
  std::size_t count = 0;
  Vec3* positions_km = nullptr;
  Vec3* velocities_km_s = nullptr;
  Sgp4Failure* failures = nullptr;
};

template <SimdLevel>
void sgp4_kernel(const Sgp4Model& model, const Sgp4Request& request);

/// The elements at one time, before the zonal harmonics' periodic terms. Angles are not reduced.
struct Sgp4Mean {
  double axis = 0;
  double eccentricity = 0;
  double sin_inclination = 0;
  double cos_inclination = 0;
  double node = 0;
  double perigee = 0;
  double mean_anomaly = 0;
};

template <SimdLevel>
void sgp4_mean_kernel(const Sgp4Model& model, const double* times_s, std::size_t count,
                      Sgp4Mean* means);

/// These run the kernels of the active level.
void run_sgp4_means(const Sgp4Model& model, const double* times_s, std::size_t count,
                    Sgp4Mean* means);
void run_sgp4(const Sgp4Model& model, const Sgp4Request& request);

}  // namespace orbitrisk
