#include "mission/node_average.hpp"
#include "support/lanes.hpp"

namespace orbitrisk {
namespace {

/// The processor's estimate and one Newton step: several times quicker than a root and a division.
Floats inverse_root(Floats x) {
  const Floats estimate = xsimd::rsqrt(x);
  return estimate * (1.5F - 0.5F * x * estimate * estimate);
}

}  // namespace

template <>
[[gnu::flatten]] void node_average_kernel<compiled_level>(CrossingTile* tiles, std::size_t count,
                                                          const VehicleCrossing& vehicle,
                                                          const NodeCells& cells) {
  for (std::size_t place = 0; place < count * CrossingTile::width; place += Floats::size) {
    CrossingTile& tile = tiles[place / CrossingTile::width];
    const std::size_t lane = place % CrossingTile::width;
    const auto load = [&](const CrossingTile::Row& row) {
      return Floats::load_aligned(&row[lane]);
    };
    const auto& [sin, cos, horizontal, radial, first, last, turns] = tile.crossings;
    Floats speed_over_sin(0.0F);
    Floats speed2_over_sin(0.0F);
    Floats speed(0.0F);
    for_each_node_cell<Floats>(
        {load(sin), load(cos), load(horizontal), load(radial), load(first), load(last),
         load(turns)},
        vehicle, cells, [](Floats x, Floats low, Floats high) { return min(max(x, low), high); },
        [&](const NodeCell<Floats>& cell) {
          const auto [alike2, unlike2] = cell.speed2;
          const Floats speeds = alike2 * inverse_root(alike2) + unlike2 * inverse_root(unlike2);
          const Floats over_sin = cell.weight * inverse_root(cell.sin2);
          speed_over_sin += over_sin * speeds;
          speed2_over_sin += over_sin * (alike2 + unlike2);
          speed += cell.weight * speeds;
        });
    (0.5F * speed_over_sin).store_aligned(&tile.speed_over_sin[lane]);
    (0.5F * speed2_over_sin).store_aligned(&tile.speed2_over_sin[lane]);
    (0.5F * speed).store_aligned(&tile.speed[lane]);
  }
}

}  // namespace orbitrisk
