#pragma once

#include "orbitrisk/avoidance.hpp"

namespace orbitrisk {

/// The total flux. Throws std::invalid_argument for streams or a radius that make no sense.
double checked_flux(std::span<const Stream> streams, double radius_km);

}  // namespace orbitrisk
