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

/// Runs the kernel of the active level.
void run_sgp4(const Sgp4Model& model, const Sgp4Request& request);

}  // namespace orbitrisk
