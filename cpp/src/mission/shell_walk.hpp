// Follows a vehicle through the shells of its orbit, and lists what crosses each.
#pragma once

#include <numbers>
#include <vector>

#include "mission/node_average.hpp"
#include "orbitrisk/mission.hpp"

namespace orbitrisk {

/// `place` is where each cell is sampled, from 0 to 1.
NodeCells node_cells(double place);

/// A part of the vehicle's range of radius.
struct Shell {
  double radius_km;
  double half_width_km;  ///< of the window in which objects are counted
  double time_share;     ///< the vehicle's
};

std::vector<Shell> shells_of(const MeanOrbit& vehicle, double smoothing_km);

/// What is computed once for each object.
struct Population {
  Population(std::span<const MeanOrbit> objects, const FluxOptions& options);

  std::span<const MeanOrbit> orbits;
  FluxOptions options;
  struct Traits {
    float sin_half_inclination;
    float cos_half_inclination;
    double node_rate_rad_s;
  };
  std::vector<Traits> traits;

  /// The objects that can be in any of the shells.
  [[nodiscard]] std::vector<std::uint32_t> near(std::span<const Shell> shells) const;
};

/// The objects that cross one shell.
class Crossers {
 public:
  explicit Crossers(const Population& population) : population_(&population) {}

  void gather(std::span<const std::uint32_t> candidates, const Shell& shell);
  /// Averages over the node, for a vehicle that is in the shell.
  void meet(const MeanOrbit& vehicle);

  [[nodiscard]] std::size_t size() const { return objects_.size(); }
  [[nodiscard]] std::uint32_t object(std::size_t k) const { return objects_[k]; }
  [[nodiscard]] const VehicleCrossing& vehicle() const { return vehicle_; }
  [[nodiscard]] Crossing<float> crossing(std::size_t k) const;

  [[nodiscard]] ObjectFlux flux(std::size_t k) const {
    const CrossingTile& tile = tiles_[k / CrossingTile::width];
    const std::size_t lane = k % CrossingTile::width;
    // Over a sphere the density is p / (4 pi r^2); Opik's rate is p U / (2 pi^2 r^2 sin I).
    const double rate = densities_km3_[k] * (2 * std::numbers::inv_pi);
    return {rate * tile.speed_over_sin[lane], rate * tile.speed2_over_sin[lane], densities_km3_[k],
            densities_km3_[k] * tile.speed[lane]};
  }

 private:
  const Population* population_;
  Shell shell_{};
  VehicleCrossing vehicle_{};
  std::vector<std::uint32_t> objects_;
  std::vector<double> densities_km3_;  ///< times the vehicle's share of time
  std::vector<CrossingTile> tiles_;
};

}  // namespace orbitrisk
