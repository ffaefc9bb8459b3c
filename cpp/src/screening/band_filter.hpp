// Drops the tracks whose radius cannot come near a primary's.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "orbitrisk/screening.hpp"
#include "screening/reach.hpp"

namespace orbitrisk {

/// Of `members`: the primaries, and the tracks that can be within reach of one during the time.
std::vector<std::uint32_t> near_primaries(std::span<const Track> tracks,
                                          std::span<const std::uint32_t> members, Reach reach,
                                          Interval during_s);

}  // namespace orbitrisk
