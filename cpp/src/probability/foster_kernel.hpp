#pragma once

#include <array>
#include <cstddef>

#include "orbitrisk/probability.hpp"
#include "support/dispatch.hpp"

namespace orbitrisk {

/// Encounters field by field, in the order of PlaneEncounter.
struct alignas(64) PlaneBlock {
  static constexpr std::size_t capacity = 256;
  using Column = std::array<double, capacity>;

  std::array<Column, 5> fields{};
  std::size_t count = 0;

  void add(const PlaneEncounter& e) {
    const std::array values{e.miss_x, e.miss_y, e.sigma_x, e.sigma_y, e.radius};
    for (std::size_t field = 0; field < values.size(); ++field)
      fields[field][count] = values[field];
    ++count;
  }
  PlaneEncounter operator[](std::size_t row) const {
    return {fields[0][row], fields[1][row], fields[2][row], fields[3][row], fields[4][row]};
  }
};

/// Writes Pc or its logarithm, and NaN for the rare row that it leaves to the scalar code.
template <SimdLevel>
void foster_kernel(const PlaneBlock& block, Region region, bool logarithm, PlaneBlock::Column& out);

/// The kernel, and the scalar code for what it leaves.
PlaneBlock::Column foster_block(const PlaneBlock& block, Region region, bool logarithm);

void maximum_block(const PlaneBlock& block, Region region, std::span<MaximumPc> maxima);

}  // namespace orbitrisk
