// Turns curves into arcs, many tracks at a time.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "screening/arc.hpp"
#include "screening/reach.hpp"
#include "support/chebyshev.hpp"
#include "support/dispatch.hpp"

namespace orbitrisk {

/// The curves of 16 tracks, side by side.
struct alignas(64) CurveTile {
  static constexpr std::size_t width = 16;
  using Row = std::array<float, width>;

  chebyshev::Series<std::array<Row, 3>> terms_km;  ///< samples; after the fit, coefficients
  Row error_km;
  std::array<std::uint32_t, width> track;
};

/// Replaces the samples by coefficients, and sets the error to their lengths, summed by weight.
template <SimdLevel>
void fit_kernel(CurveTile* tiles, std::size_t count, const chebyshev::Series<float>& error_weights);

/// The share of each coefficient in an arc's middle, drift and bend.
using ArcWeights = std::array<chebyshev::Series<float>, 3>;

/// Writes an arc and a footprint for every place of every tile.
template <SimdLevel>
void arc_kernel(const CurveTile* tiles, std::size_t count, const ArcWeights& weights, Reach reach,
                Arc* arcs, Footprint* footprints);

}  // namespace orbitrisk
