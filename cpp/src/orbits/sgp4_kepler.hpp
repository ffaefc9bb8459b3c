#pragma once

#include "orbits/sgp4_model.hpp"

namespace orbitrisk {

/// Nothing if the elements change too much in the time for a bound to be of use.
std::optional<KeplerBound> sgp4_kepler_bound(const Sgp4Model& model, Interval during_s);

}  // namespace orbitrisk
