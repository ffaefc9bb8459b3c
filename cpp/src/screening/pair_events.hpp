// Turns a pair's distance profile into close approaches.
#pragma once

#include <span>
#include <vector>

#include "orbitrisk/screening.hpp"
#include "screening/distance_profile.hpp"

namespace orbitrisk {

/// The profile must be whole: at each end the pair is out of reach, or its shared time ends.
void collect_events(std::span<const Track> tracks, const Search& search, TrackPair pair,
                    const DistanceProfile& profile, std::vector<CloseApproach>& events);

}  // namespace orbitrisk
