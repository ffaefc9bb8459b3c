#include "screening/arc_kernel.hpp"

#include <bit>

#include "support/lanes.hpp"

namespace orbitrisk {
namespace {

using chebyshev::order;

/// Of the distance from the origin: about 60 roundings of a float, for all filters together.
constexpr float rounding_share = 4e-6F;

struct Vectors {
  std::array<Floats, 3> axes{Floats(0.0F), Floats(0.0F), Floats(0.0F)};

  static Vectors load(const std::array<CurveTile::Row, 3>& rows, std::size_t lane) {
    return {{Floats::load_aligned(&rows[0][lane]), Floats::load_aligned(&rows[1][lane]),
             Floats::load_aligned(&rows[2][lane])}};
  }
  void add(float weight, const Vectors& other) {
    for (std::size_t axis = 0; axis < 3; ++axis) axes[axis] += weight * other.axes[axis];
  }
  [[nodiscard]] Floats dot(const Vectors& other) const {
    return axes[0] * other.axes[0] + axes[1] * other.axes[1] + axes[2] * other.axes[2];
  }
};

struct Parabolas {
  Vectors middle;
  Vectors drift;
  Vectors bend;
};

/// The squared radius is a quartic, which strays from its mean by at most the sum of its other
/// Chebyshev coefficients.
std::array<Floats, 2> radius_range(const Parabolas& p) {
  const Floats drift2 = 0.5F * p.drift.dot(p.drift);
  const Floats bend2 = 0.5F * p.bend.dot(p.bend);
  const Floats drift_bend = p.drift.dot(p.bend);
  const Floats mean = p.middle.dot(p.middle) + drift2 + bend2;
  const Floats swing = abs(2.0F * p.middle.dot(p.drift) + drift_bend) +
                       abs(2.0F * p.middle.dot(p.bend) + drift2) + abs(drift_bend) + bend2 +
                       1e-6F * mean;
  return {sqrt(max(mean - swing, Floats(0.0F))), sqrt(mean + swing)};
}

Floats level_of(Floats radius) {
  return clip(radius - level::offset, Floats(level::lowest), Floats(level::highest));
}

Ints cell_of(Floats coordinate) {
  constexpr float last = grid::cells_per_axis - 1;
  const Floats cell = coordinate * (1 / grid::cell_size) + 0.5F * grid::cells_per_axis;
  return xsimd::to_int(clip(cell, Floats(0.0F), Floats(last)));
}

Ints footprint_of(const Parabolas& p, Floats padding, Ints level_bin) {
  Ints first(0);
  Ints extent(0);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Floats half = abs(p.drift.axes[axis]) + abs(p.bend.axes[axis]) + padding;
    const Ints low = cell_of(p.middle.axes[axis] - half);
    first = (first << grid::bits_per_axis) | low;
    extent = (extent << grid::bits_per_axis) | (cell_of(p.middle.axes[axis] + half) - low);
  }
  return first | (extent << Footprint::cell_bits) | (level_bin << (2 * Footprint::cell_bits));
}

constexpr std::size_t arc_fields = sizeof(Arc) / sizeof(float);

void store_arcs(std::array<Floats, arc_fields>& fields, Arc* arcs) {
  for (std::size_t first = 0; first < arc_fields; first += Floats::size) {
    xsimd::transpose(fields.data() + first, fields.data() + first + Floats::size);
    for (std::size_t lane = 0; lane < Floats::size; ++lane) {
      fields[first + lane].store_aligned(reinterpret_cast<float*>(arcs + lane) + first);
    }
  }
}

void make_arcs(const CurveTile& tile, std::size_t lane, const ArcWeights& weights, Reach reach,
               Arc* arcs, Footprint* footprints) {
  Parabolas p;
  for (std::size_t k = 0; k < order; ++k) {
    const Vectors term = Vectors::load(tile.terms_km[k], lane);
    p.middle.add(weights[0][k], term);
    p.drift.add(weights[1][k], term);
    p.bend.add(weights[2][k], term);
  }
  const auto [least, greatest] = radius_range(p);
  const auto distance = static_cast<float>(reach.distance_km);
  const Floats error =
      Floats::load_aligned(&tile.error_km[lane]) + rounding_share * (greatest + distance);
  const Floats padding = error + 0.5F * distance;

  // Reach::radius_gap_km, across the lanes.
  const Floats floor = max(least - error - 2 * distance, Floats(1e-9F));
  const Floats gap = min(Floats(distance),
                         static_cast<float>(reach.radial_km) + 0.5F * distance * distance / floor);
  const Floats low = level_of(least - error - 0.5F * gap);
  const Floats high = level_of(greatest + error + 0.5F * gap);
  const Ints leading_bits = xsimd::bitwise_cast<std::int32_t>(low) >> level::dropped_bits;
  constexpr auto lowest_bits =
      static_cast<std::int32_t>(std::bit_cast<std::uint32_t>(level::lowest) >> level::dropped_bits);

  footprint_of(p, padding, leading_bits - lowest_bits)
      .store_unaligned(reinterpret_cast<std::int32_t*>(footprints));
  const auto& [middle, drift, bend] = p;
  std::array<Floats, arc_fields> fields{
      middle.axes[0],
      middle.axes[1],
      middle.axes[2],
      drift.axes[0],
      drift.axes[1],
      drift.axes[2],
      sqrt(bend.dot(bend)) + padding,
      xsimd::bitwise_cast<float>(leading_bits << level::dropped_bits),
      bend.axes[0],
      bend.axes[1],
      bend.axes[2],
      padding,
      low,
      high,
      xsimd::bitwise_cast<float>(xsimd::batch<std::uint32_t>::load_aligned(&tile.track[lane])),
      Floats(0.0F)};
  store_arcs(fields, arcs);
}

void fit_lanes(CurveTile& tile, std::size_t lane, const chebyshev::Series<float>& error_weights) {
  chebyshev::Series<Vectors> samples;
  for (std::size_t j = 0; j < order; ++j) samples[j] = Vectors::load(tile.terms_km[j], lane);
  Floats error(0.0F);
  for (std::size_t k = 0; k < order; ++k) {
    Vectors term;
    for (std::size_t j = 0; j < order; ++j) {
      term.add(static_cast<float>(chebyshev::fitting[k][j]), samples[j]);
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      term.axes[axis].store_aligned(&tile.terms_km[k][axis][lane]);
    }
    error += error_weights[k] * sqrt(term.dot(term));
  }
  error.store_aligned(&tile.error_km[lane]);
}

}  // namespace

template <>
[[gnu::flatten]] void fit_kernel<compiled_level>(CurveTile* tiles, std::size_t count,
                                                 const chebyshev::Series<float>& error_weights) {
  for (std::size_t tile = 0; tile < count; ++tile) {
    for (std::size_t lane = 0; lane < CurveTile::width; lane += Floats::size) {
      fit_lanes(tiles[tile], lane, error_weights);
    }
  }
}

template <>
[[gnu::flatten]] void arc_kernel<compiled_level>(const CurveTile* tiles, std::size_t count,
                                                 const ArcWeights& weights, Reach reach, Arc* arcs,
                                                 Footprint* footprints) {
  for (std::size_t place = 0; place < count * CurveTile::width; place += Floats::size) {
    make_arcs(tiles[place / CurveTile::width], place % CurveTile::width, weights, reach,
              arcs + place, footprints + place);
  }
}

}  // namespace orbitrisk
