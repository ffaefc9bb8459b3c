// The distance between two trajectories, reduced to its turning points.
#pragma once

#include <vector>

#include "orbitrisk/screening.hpp"

namespace orbitrisk {

/// The ends of a stretch of time and the turning points between them, in order. Wherever it is
/// within reach, the distance is monotonic from one sample to the next.
using DistanceProfile = std::vector<DistanceSample>;

/// Adds a later sample, in place of the last if the distance keeps its direction.
void append(DistanceProfile& profile, DistanceSample sample);

/// Extends the profile over `during_s`, from the exact positions alone: SGP4's velocity is not
/// quite its position's derivative, and would misplace the minima of slow pairs.
void extend(DistanceProfile& profile, const Trajectory& a, const Trajectory& b, Interval during_s,
            double reach_km);

/// The local minima, the ends included. Dips shallower than 1 mm are rounding, not minima.
std::vector<DistanceSample> minima_of(const DistanceProfile& profile);

}  // namespace orbitrisk
