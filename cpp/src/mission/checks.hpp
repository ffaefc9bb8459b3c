#pragma once

#include "orbitrisk/mission.hpp"

namespace orbitrisk {

/// Throws std::invalid_argument, since a NaN would be taken for an orbit that meets nothing.
void check_orbits(std::span<const MeanOrbit> orbits);

}  // namespace orbitrisk
