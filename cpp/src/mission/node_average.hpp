// Opik's geometry, averaged over the angle between two nodes. For floats or lanes of them.
#pragma once

#include <array>
#include <cstddef>

#include "support/dispatch.hpp"

namespace orbitrisk {

/// Cells of the relative node from 0 to pi. They crowd toward both ends, where orbits can be
/// nearly coplanar and the rate has a spike.
struct NodeCells {
  static constexpr std::size_t count = 64;
  std::array<float, count> upper_edge;
  std::array<float, count> one_minus_cos;  ///< where the cell is sampled
  std::array<float, count> one_plus_cos;
};

/// One object, where it crosses a sphere that the vehicle is on. Speeds are in km/s.
template <class T>
struct Crossing {
  T sin_half_inclination;
  T cos_half_inclination;
  T horizontal_speed;
  T radial_speed;
  /// The relative node goes from `first_node` through whole `turns` to `last_node`.
  T first_node;
  T last_node;
  T turns;
};

struct VehicleCrossing {
  float sin_half_inclination;
  float cos_half_inclination;
  float horizontal_speed;
  float radial_speed;
  /// Planes nearer than this angle count as that far apart, which keeps the rate finite.
  float blur_rad;
};

template <class T>
struct NodeCell {
  T weight;                 ///< the share of the time
  T one_minus_cos;          ///< of the mutual inclination
  T sin2;                   ///< its squared sine, blurred
  std::array<T, 2> speed2;  ///< with the radial speeds alike, and opposed
};

/// Calls `visit` with each cell. `clip` is std::clamp for T.
template <class T, class Clip, class Visit>
void for_each_node_cell(const Crossing<T>& object, const VehicleCrossing& vehicle,
                        const NodeCells& cells, Clip clip, Visit visit) {
  // 1 -+ cos I as sums of positive terms, which keep their digits in single precision.
  const T apart = object.sin_half_inclination * vehicle.cos_half_inclination -
                  object.cos_half_inclination * vehicle.sin_half_inclination;
  const T opposed = object.cos_half_inclination * vehicle.cos_half_inclination -
                    object.sin_half_inclination * vehicle.sin_half_inclination;
  const T sines = object.sin_half_inclination * object.cos_half_inclination *
                  (4 * vehicle.sin_half_inclination * vehicle.cos_half_inclination);
  const T slip = object.horizontal_speed - vehicle.horizontal_speed;
  const T product = object.horizontal_speed * (2 * vehicle.horizontal_speed);
  const T alike = object.radial_speed - vehicle.radial_speed;
  const T unlike = object.radial_speed + vehicle.radial_speed;
  const auto swept_within = [&](float edge) {
    return object.turns * (2 * edge) +
           (clip(object.last_node, T(-edge), T(edge)) - clip(object.first_node, T(-edge), T(edge)));
  };
  const T per_sweep = 1.0F / swept_within(cells.upper_edge.back());

  T below(0.0F);
  for (std::size_t k = 0; k < NodeCells::count; ++k) {
    const T within = swept_within(cells.upper_edge[k]);
    const T one_minus_cos = 2.0F * apart * apart + sines * cells.one_minus_cos[k];
    const T one_plus_cos = 2.0F * opposed * opposed + sines * cells.one_plus_cos[k];
    const T horizontal2 = slip * slip + 1e-12F + product * one_minus_cos;
    visit(NodeCell<T>{(within - below) * per_sweep,
                      one_minus_cos,
                      one_minus_cos * one_plus_cos + vehicle.blur_rad * vehicle.blur_rad,
                      {horizontal2 + alike * alike, horizontal2 + unlike * unlike}});
    below = within;
  }
}

/// Sixteen crossings side by side.
struct alignas(64) CrossingTile {
  static constexpr std::size_t width = 16;
  using Row = std::array<float, width>;
  Crossing<Row> crossings;
  // The kernel's results: means over the node.
  Row speed_over_sin;
  Row speed2_over_sin;
  Row speed;
};

template <SimdLevel>
void node_average_kernel(CrossingTile* tiles, std::size_t count, const VehicleCrossing& vehicle,
                         const NodeCells& cells);

}  // namespace orbitrisk
