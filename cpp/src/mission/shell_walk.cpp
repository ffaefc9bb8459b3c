#include "mission/shell_walk.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "mission/checks.hpp"
#include "orbits/wgs72.hpp"

namespace orbitrisk {
namespace {

constexpr double pi = std::numbers::pi;
constexpr double least_sweep_rad = 1e-3;

/// Horizontal and radial, at the radius or the nearest one that the orbit reaches.
std::array<float, 2> speeds_at(const MeanOrbit& orbit, double radius_km) {
  const double r = std::clamp(radius_km, orbit.perigee_km, orbit.apogee_km);
  const auto scale = static_cast<float>(wgs72::mu_km3_s2 / (orbit.axis_km() * r * r));
  return {std::sqrt(scale * static_cast<float>(orbit.perigee_km * orbit.apogee_km)),
          std::sqrt(scale * static_cast<float>((r - orbit.perigee_km) * (orbit.apogee_km - r)))};
}

}  // namespace

NodeCells node_cells(double place) {
  const auto node = [](std::size_t k) {
    const double even = pi * static_cast<double>(k) / NodeCells::count;
    return even - 0.5 * std::sin(2 * even);
  };
  NodeCells cells{};
  for (std::size_t k = 0; k < NodeCells::count; ++k) {
    const double cos = std::cos(std::lerp(node(k), node(k + 1), place));
    cells.upper_edge[k] = static_cast<float>(node(k + 1));
    cells.one_minus_cos[k] = static_cast<float>(1 - cos);
    cells.one_plus_cos[k] = static_cast<float>(1 + cos);
  }
  return cells;
}

std::vector<Shell> shells_of(const MeanOrbit& vehicle, double smoothing_km) {
  if (vehicle.apogee_km - vehicle.perigee_km < 0.4 * smoothing_km)
    return {{vehicle.axis_km(), smoothing_km, 1}};
  std::vector<Shell> shells;
  for (double low_km = vehicle.perigee_km; low_km < vehicle.apogee_km;) {
    // Thinner toward the apsides, so that the vehicle's density is nearly even in each.
    const double to_apsis_km = std::min(low_km - vehicle.perigee_km, vehicle.apogee_km - low_km);
    const double high_km =
        std::min(low_km + 0.4 * smoothing_km + 0.1 * to_apsis_km, vehicle.apogee_km);
    shells.push_back({0.5 * (low_km + high_km), std::max(smoothing_km, 0.5 * (high_km - low_km)),
                      vehicle.share_below(high_km) - vehicle.share_below(low_km)});
    low_km = high_km;
  }
  return shells;
}

Population::Population(std::span<const MeanOrbit> objects, const FluxOptions& flux_options)
    : orbits(objects), options(flux_options) {
  check_orbits(objects);
  if (!Interval{0.1, 1e4}.contains(options.smoothing_km))
    throw std::invalid_argument("the smoothing must be from 0.1 to 10,000 km");
  traits.reserve(objects.size());
  for (const MeanOrbit& object : objects) {
    const auto half = static_cast<float>(object.inclination / 2);
    traits.push_back(
        {std::sin(half), std::abs(std::cos(half)), options.drift_s ? object.node_rate_rad_s() : 0});
  }
}

std::vector<std::uint32_t> Population::near(std::span<const Shell> shells) const {
  const double low_km = shells.front().radius_km - shells.front().half_width_km;
  const double high_km = shells.back().radius_km + shells.back().half_width_km;
  std::vector<std::uint32_t> found;
  for (std::uint32_t k = 0; k < orbits.size(); ++k) {
    if (orbits[k].apogee_km >= low_km && orbits[k].perigee_km < high_km) found.push_back(k);
  }
  return found;
}

void Crossers::gather(std::span<const std::uint32_t> candidates, const Shell& shell) {
  shell_ = shell;
  objects_.clear();
  densities_km3_.clear();
  const double per_km3 =
      shell.time_share / (8 * pi * shell.radius_km * shell.radius_km * shell.half_width_km);
  for (const std::uint32_t object : candidates) {
    const MeanOrbit& orbit = population_->orbits[object];
    const double share = orbit.share_below(shell.radius_km + shell.half_width_km) -
                         orbit.share_below(shell.radius_km - shell.half_width_km);
    if (share <= 0) continue;
    if (size() == tiles_.size() * CrossingTile::width)
      tiles_.emplace_back().crossings.turns.fill(1);
    auto& rows = tiles_[size() / CrossingTile::width].crossings;
    const std::size_t lane = size() % CrossingTile::width;
    const auto [horizontal, radial] = speeds_at(orbit, shell.radius_km);
    rows.sin_half_inclination[lane] = population_->traits[object].sin_half_inclination;
    rows.cos_half_inclination[lane] = population_->traits[object].cos_half_inclination;
    rows.horizontal_speed[lane] = horizontal;
    rows.radial_speed[lane] = radial;
    objects_.push_back(object);
    densities_km3_.push_back(share * per_km3);
  }
}

void Crossers::meet(const MeanOrbit& vehicle) {
  static const auto kernel =
      select_kernel([]<SimdLevel level> { return &node_average_kernel<level>; });
  static const NodeCells cells = node_cells(0.5);
  if (const auto& drift_s = population_->options.drift_s) {
    const double own_rate = vehicle.node_rate_rad_s();
    for (std::size_t k = 0; k < size(); ++k) {
      const double rate = population_->traits[objects_[k]].node_rate_rad_s - own_rate;
      const double middle =
          population_->orbits[objects_[k]].node - vehicle.node + rate * drift_s->middle();
      const double half = 0.5 * std::max(std::abs(rate) * drift_s->length(), least_sweep_rad);
      const double first_turn = std::nearbyint((middle - half) / (2 * pi));
      const double last_turn = std::nearbyint((middle + half) / (2 * pi));
      auto& rows = tiles_[k / CrossingTile::width].crossings;
      const std::size_t lane = k % CrossingTile::width;
      rows.first_node[lane] = static_cast<float>(middle - half - 2 * pi * first_turn);
      rows.last_node[lane] = static_cast<float>(middle + half - 2 * pi * last_turn);
      rows.turns[lane] = static_cast<float>(last_turn - first_turn);
    }
  }
  const auto [horizontal, radial] = speeds_at(vehicle, shell_.radius_km);
  const auto half = static_cast<float>(vehicle.inclination / 2);
  vehicle_ = {std::sin(half), std::abs(std::cos(half)), horizontal, radial,
              static_cast<float>(population_->options.smoothing_km / shell_.radius_km)};
  kernel(tiles_.data(), (size() + CrossingTile::width - 1) / CrossingTile::width, vehicle_, cells);
}

Crossing<float> Crossers::crossing(std::size_t k) const {
  const auto& [sin, cos, horizontal, radial, first, last, turns] =
      tiles_[k / CrossingTile::width].crossings;
  const std::size_t lane = k % CrossingTile::width;
  return {sin[lane],   cos[lane],  horizontal[lane], radial[lane],
          first[lane], last[lane], turns[lane]};
}

}  // namespace orbitrisk
