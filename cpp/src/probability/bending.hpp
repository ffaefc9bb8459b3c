// How far the true miss can be from the one that straight motion and ellipsoidal errors give.
#pragma once

#include "orbitrisk/assessment.hpp"

namespace orbitrisk {

/// For every draw of the errors within so many sigmas.
double bend_within_km(const Conjunction& conjunction, double sigmas);

/// Whether Foster's integral is sure to be within 0.5% of the true Pc, or both are under 1e-15.
/// `plane` is the conjunction's own.
bool foster_holds(const Conjunction& conjunction, const PlaneEncounter& plane);

}  // namespace orbitrisk
