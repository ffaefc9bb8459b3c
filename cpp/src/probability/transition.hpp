// A covariance carried along an orbit by its transition matrix.
#pragma once

#include "orbitrisk/probability.hpp"

namespace orbitrisk {

/// The object's covariance `time_s` later, on the axes of the state that it has then. One without
/// a velocity part stays as it is on the RTN axes.
std::optional<RtnCovariance> carried_covariance(const UncertainState& object, double time_s,
                                                const State& later);

}  // namespace orbitrisk
