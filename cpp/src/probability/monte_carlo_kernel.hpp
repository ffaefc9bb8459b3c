#pragma once

#include <cstdint>

#include "probability/encounter.hpp"
#include "support/dispatch.hpp"

namespace orbitrisk {

struct MonteCarloRun {
  const Encounter* encounter;
  Interval span_s;
  std::size_t steps;
  double sag_share;
  std::uint64_t seed;
  std::uint64_t first;
  std::uint64_t count;
  /// The exact test, for a draw that may touch during a time.
  bool (*touches)(const Encounter&, const Draw&, Interval);
};

/// How many of the numbered draws collide. Draws lie across the lanes, and nearly all are
/// cleared by the chords of their relative path.
template <SimdLevel>
std::uint64_t monte_carlo_kernel(const MonteCarloRun& run);

}  // namespace orbitrisk
