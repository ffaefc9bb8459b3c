#include "screening/band_filter.hpp"

#include <algorithm>

namespace orbitrisk {
namespace {

/// The same numbers as disjoint intervals, in rising order.
std::vector<Interval> merged(std::vector<Interval> bands) {
  std::ranges::sort(bands, {}, &Interval::low);
  std::vector<Interval> disjoint;
  for (const Interval band : bands) {
    if (disjoint.empty() || band.low > disjoint.back().high) disjoint.push_back(band);
    disjoint.back().high = std::max(disjoint.back().high, band.high);
  }
  return disjoint;
}

}  // namespace

std::vector<std::uint32_t> near_primaries(std::span<const Track> tracks,
                                          std::span<const std::uint32_t> members, Reach reach,
                                          Interval during_s) {
  std::vector<std::uint32_t> kept;
  const auto keep_if = [&](bool primary, auto wanted) {
    for (const std::uint32_t member : members) {
      if (tracks[member].primary != primary) continue;
      const Trajectory& trajectory = *tracks[member].trajectory;
      const Interval present_s = intersection(trajectory.span_s(), during_s);
      if (!present_s.empty() && wanted(trajectory.radius_bounds_km(present_s)))
        kept.push_back(member);
    }
  };

  std::vector<Interval> bands_km;
  keep_if(true, [&](Interval radius_km) {
    const double gap_km = reach.radius_gap_km(radius_km.low);
    bands_km.push_back({radius_km.low - gap_km, radius_km.high + gap_km});
    return true;
  });
  bands_km = merged(std::move(bands_km));
  keep_if(false, [&](Interval radius_km) {
    const auto band = std::ranges::lower_bound(bands_km, radius_km.low, {}, &Interval::high);
    return band != bands_km.end() && band->low <= radius_km.high;
  });
  return kept;
}

}  // namespace orbitrisk
