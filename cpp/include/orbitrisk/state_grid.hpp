// Many objects' states at shared times, as tracks.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "orbitrisk/ephemeris.hpp"

namespace orbitrisk {

struct ObjectSegment {
  std::size_t object = 0;
  TabulatedTrajectory trajectory;
};

/// A trajectory for each run of two states or more, in order of object. A position of NaN marks a
/// time at which the object is absent. `state_of` takes an object and the index of a time.
std::vector<ObjectSegment> segments_of_grid(
    std::span<const double> times_s, std::size_t object_count,
    const std::function<State(std::size_t, std::size_t)>& state_of);

}  // namespace orbitrisk
