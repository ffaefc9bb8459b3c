// Sums over shells and objects.
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "mission/checks.hpp"
#include "mission/shell_walk.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

/// The distributions are made from about this many crossings, picked by their flux.
constexpr double crossings_binned = 20'000;

template <class Visit>
void walk(const Population& population, std::span<const Shell> shells, const MeanOrbit& vehicle,
          Visit visit) {
  const auto candidates = population.near(shells);
  Crossers crossers(population);
  for (const Shell& shell : shells) {
    crossers.gather(candidates, shell);
    crossers.meet(vehicle);
    for (std::size_t k = 0; k < crossers.size(); ++k) visit(crossers, k);
  }
}

void add(ObjectFlux& sum, const ObjectFlux& part) {
  sum.flux_km2_s += part.flux_km2_s;
  sum.flux_speed += part.flux_speed;
  sum.density_km3 += part.density_km3;
  sum.density_speed += part.density_speed;
}

void add_to_bin(std::vector<double>& bins, double place, double flux) {
  bins[std::min(static_cast<std::size_t>(place), bins.size() - 1)] += flux;
}

/// Spreads `flux` over the directions and speeds of one crossing.
void add_impacts(ImpactDistribution& bins, const Crossing<float>& object,
                 const VehicleCrossing& vehicle, const NodeCells& cells, double flux) {
  struct Impact {
    double weight, speed, azimuth, elevation;
  };
  std::vector<Impact> impacts;
  double total = 0;
  const auto clip = [](float x, float low, float high) { return std::clamp(x, low, high); };
  for_each_node_cell(object, vehicle, cells, clip, [&](const NodeCell<float>& cell) {
    if (cell.weight <= 0) return;
    const double ahead =
        vehicle.horizontal_speed - object.horizontal_speed * (1.0 - cell.one_minus_cos);
    const double aside = object.horizontal_speed *
                         std::sqrt(std::max(cell.sin2 - vehicle.blur_rad * vehicle.blur_rad, 0.0F));
    const std::array radial{object.radial_speed - vehicle.radial_speed,
                            object.radial_speed + vehicle.radial_speed};
    for (std::size_t k = 0; k < 2; ++k) {
      const double speed = std::sqrt(cell.speed2[k]);
      impacts.push_back({cell.weight * speed / std::sqrt(cell.sin2), speed,
                         std::atan2(aside, ahead),
                         std::asin(std::min(std::abs(radial[k]) / speed, 1.0))});
      total += impacts.back().weight;
    }
  });
  constexpr double bins_per_rad = 180 / std::numbers::pi / ImpactDistribution::angle_step_deg;
  for (const Impact& impact : impacts) {
    const double share = flux * impact.weight / total;
    add_to_bin(bins.by_speed, impact.speed / ImpactDistribution::speed_step_km_s, share);
    add_to_bin(bins.by_azimuth, impact.azimuth * bins_per_rad, share);
    add_to_bin(bins.by_elevation, impact.elevation * bins_per_rad, share);
  }
}

}  // namespace

std::vector<ObjectFlux> object_fluxes(std::span<const MeanOrbit> objects, const MeanOrbit& vehicle,
                                      const FluxOptions& options, const Execution& execution) {
  check_orbits({&vehicle, 1});
  const Population population(objects, options);
  const auto shells = shells_of(vehicle, options.smoothing_km);
  // A fixed number of parts, summed in order, so that threads change nothing.
  const std::size_t count = std::clamp<std::size_t>(shells.size() / 16, 1, 8);
  std::vector<std::vector<ObjectFlux>> parts(count, std::vector<ObjectFlux>(objects.size()));
  parallel_for(count, count > 1 ? execution : Execution{},
               [&](std::size_t part, const Worker& worker) {
                 const std::size_t first = part * shells.size() / count;
                 walk(population,
                      std::span(shells).subspan(first, (part + 1) * shells.size() / count - first),
                      vehicle, [&](const Crossers& crossers, std::size_t k) {
                        worker.checkpoint();
                        add(parts[part][crossers.object(k)], crossers.flux(k));
                      });
               });
  for (std::size_t part = 1; part < count; ++part) {
    for (std::size_t object = 0; object < objects.size(); ++object)
      add(parts[0][object], parts[part][object]);
  }
  return std::move(parts[0]);
}

std::vector<TotalFlux> total_fluxes(std::span<const MeanOrbit> objects,
                                    std::span<const double> weights,
                                    std::span<const MeanOrbit> vehicles, const FluxOptions& options,
                                    const Execution& execution) {
  check_orbits(vehicles);
  if (weights.size() != objects.size()) throw std::invalid_argument("each object needs one weight");
  const Population population(objects, options);
  std::vector<std::size_t> starts;
  for (std::size_t k = 0; k < vehicles.size(); ++k) {
    if (k == 0 || vehicles[k].perigee_km != vehicles[k - 1].perigee_km ||
        vehicles[k].apogee_km != vehicles[k - 1].apogee_km)
      starts.push_back(k);
  }
  starts.push_back(vehicles.size());

  std::vector<TotalFlux> totals(vehicles.size());
  parallel_for(starts.size() - 1, execution, [&](std::size_t group, const Worker& worker) {
    const auto shells = shells_of(vehicles[starts[group]], options.smoothing_km);
    const auto candidates = population.near(shells);
    Crossers crossers(population);
    for (const Shell& shell : shells) {
      crossers.gather(candidates, shell);
      for (std::size_t row = starts[group]; row < starts[group + 1]; ++row) {
        worker.checkpoint();
        crossers.meet(vehicles[row]);
        TotalFlux sum = totals[row];
        for (std::size_t k = 0; k < crossers.size(); ++k) {
          const ObjectFlux part = crossers.flux(k);
          sum.flux_km2_s += part.flux_km2_s;
          sum.flux_speed += part.flux_speed;
          sum.weighted_flux += part.flux_km2_s * weights[crossers.object(k)];
        }
        totals[row] = sum;
      }
    }
  });
  return totals;
}

ImpactDistribution impact_distribution(std::span<const MeanOrbit> objects, const MeanOrbit& vehicle,
                                       const FluxOptions& options) {
  check_orbits({&vehicle, 1});
  const Population population(objects, options);
  const auto shells = shells_of(vehicle, options.smoothing_km);
  double total = 0;
  std::size_t remaining = 0;
  walk(population, shells, vehicle, [&](const Crossers& crossers, std::size_t k) {
    total += crossers.flux(k).flux_km2_s;
    ++remaining;
  });
  // Cells are wider than bins, so crossings sample them at different places.
  std::array<NodeCells, 7> cells{};
  for (std::size_t k = 0; k < cells.size(); ++k)
    cells[k] = node_cells((static_cast<double>(k) + 0.5) / cells.size());
  // Systematic sampling: a crossing carries the flux of the weaker ones passed over before it.
  ImpactDistribution bins;
  double carried = 0;
  walk(population, shells, vehicle, [&](const Crossers& crossers, std::size_t k) {
    carried += crossers.flux(k).flux_km2_s;
    if (--remaining > 0 && carried < total / crossings_binned) return;
    add_impacts(bins, crossers.crossing(k), crossers.vehicle(), cells[remaining % cells.size()],
                std::exchange(carried, 0));
  });
  return bins;
}

}  // namespace orbitrisk
