// When one object is inside another's volume.
#pragma once

#include <vector>

#include "screening/distance_profile.hpp"

namespace orbitrisk {

/// The stretches of the profile's time in which `visitor` is inside the volume around `centre`,
/// in order. The surface is placed to about 1 mm.
std::vector<Interval> visits_of(const Trajectory& centre, const Trajectory& visitor,
                                const Volume& volume, const DistanceProfile& profile);

/// Adds a stretch that begins no earlier than the last one, joined to it if they touch.
void append(std::vector<Interval>& visits, Interval visit);

}  // namespace orbitrisk
