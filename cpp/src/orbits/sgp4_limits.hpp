// What SGP4 can do over a stretch of time, bounded from its formulas without sampling them.
#pragma once

#include "orbits/sgp4_model.hpp"

namespace orbitrisk {

Interval sgp4_radius_bounds_km(const Sgp4Model& model, Interval during_s);

/// The last good time before the first failure, going from the epoch to `horizon_s`.
Sgp4Trajectory::Limit first_sgp4_failure(const Sgp4Model& model, double horizon_s);

}  // namespace orbitrisk
