// Where objects spend their time.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "mission/checks.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

std::vector<double> band_shares(const MeanOrbit& orbit, std::span<const double> edges) {
  std::vector<double> shares(edges.size() - 1);
  double below = orbit.share_within(edges[0]);
  for (std::size_t band = 0; band < shares.size() && below < 1; ++band) {
    const double within = orbit.share_within(edges[band + 1]);
    shares[band] = within - std::exchange(below, within);
  }
  return shares;
}

}  // namespace

std::vector<double> occupancy(std::span<const MeanOrbit> objects,
                              std::span<const double> radius_edges_km,
                              std::span<const double> latitude_edges, const Execution& execution) {
  check_orbits(objects);
  for (const auto edges : {radius_edges_km, latitude_edges}) {
    if (edges.size() < 2 || !std::ranges::is_sorted(edges))
      throw std::invalid_argument("cells need two edges or more, in rising order");
  }
  const std::size_t shells = radius_edges_km.size() - 1;
  const std::size_t bands = latitude_edges.size() - 1;
  std::vector<double> counts(shells * bands);
  // A task has its own shells, so the sums do not depend on the threads.
  constexpr std::size_t shells_per_task = 32;
  parallel_for((shells + shells_per_task - 1) / shells_per_task, execution,
               [&](std::size_t task, const Worker& worker) {
                 const std::size_t first = task * shells_per_task;
                 const std::size_t end = std::min(shells, first + shells_per_task);
                 for (const MeanOrbit& object : objects) {
                   worker.checkpoint();
                   if (object.apogee_km < radius_edges_km[first] ||
                       object.perigee_km >= radius_edges_km[end])
                     continue;
                   const std::vector<double> by_band = band_shares(object, latitude_edges);
                   for (std::size_t shell = first; shell < end; ++shell) {
                     const double share = object.share_below(radius_edges_km[shell + 1]) -
                                          object.share_below(radius_edges_km[shell]);
                     for (std::size_t band = 0; band < bands && share > 0; ++band)
                       counts[shell * bands + band] += share * by_band[band];
                   }
                 }
               });
  return counts;
}

std::vector<double> latitude_factors(std::span<const MeanOrbit> objects,
                                     double vehicle_inclination) {
  check_orbits(objects);
  std::vector<double> edges(91);
  for (std::size_t k = 0; k < edges.size(); ++k)
    edges[k] = static_cast<double>(k) * std::numbers::pi / 180;
  std::vector<double> per_area = band_shares({.inclination = vehicle_inclination}, edges);
  for (std::size_t band = 0; band < per_area.size(); ++band)
    per_area[band] /= std::sin(edges[band + 1]) - std::sin(edges[band]);

  std::vector<double> factors(objects.size());
  std::ranges::transform(objects, factors.begin(), [&](const MeanOrbit& object) {
    return std::inner_product(per_area.begin(), per_area.end(), band_shares(object, edges).begin(),
                              0.0);
  });
  return factors;
}

}  // namespace orbitrisk
