// Turns a pair's distance profile into close approaches.
#pragma once

#include <span>
#include <vector>

#include "orbitrisk/screening.hpp"
#include "screening/distance_profile.hpp"

namespace orbitrisk {

/// The profile must be whole: at each end the pair is outside the volume, or its shared time ends.
void collect_events(std::span<const Track> tracks, const Search& search, TrackPair pair,
                    const DistanceProfile& profile, std::vector<CloseApproach>& events);

/// Puts events in order of time. Visits that are told on the same minimum become one event.
void sort_and_merge(std::vector<CloseApproach>& events);

}  // namespace orbitrisk
