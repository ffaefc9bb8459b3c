// The plane's probabilities over arrays: blocks for the kernel, on threads.
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "probability/foster_kernel.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

constexpr std::size_t blocks_per_task = 16;

template <class Visit>
void for_each_block(const PlaneColumns& columns, std::size_t count, const Execution& execution,
                    Visit visit) {
  if (std::ranges::any_of(
          columns, [&](auto column) { return column.size() != count && column.size() != 1; })) {
    throw std::invalid_argument("a column needs one value per encounter, or one for all");
  }
  const std::size_t blocks = (count + PlaneBlock::capacity - 1) / PlaneBlock::capacity;
  parallel_for_each(blocks, blocks_per_task, execution, [&](std::size_t index) {
    const std::size_t first = index * PlaneBlock::capacity;
    PlaneBlock block;
    block.count = std::min(PlaneBlock::capacity, count - first);
    for (std::size_t field = 0; field < columns.size(); ++field) {
      if (columns[field].size() == 1) {
        block.fields[field].fill(columns[field][0]);
      } else {
        std::ranges::copy(columns[field].subspan(first, block.count), block.fields[field].begin());
      }
    }
    visit(block, first);
  });
}

void foster_arrays(const PlaneColumns& encounters, Region region, bool logarithm,
                   std::span<double> out, const Execution& execution) {
  for_each_block(encounters, out.size(), execution,
                 [&](const PlaneBlock& block, std::size_t first) {
                   std::copy_n(foster_block(block, region, logarithm).begin(), block.count,
                               out.subspan(first).begin());
                 });
}

}  // namespace

PlaneBlock::Column foster_block(const PlaneBlock& block, Region region, bool logarithm) {
  static const auto kernel = select_kernel([]<SimdLevel level> { return &foster_kernel<level>; });
  PlaneBlock::Column out;
  kernel(block, region, logarithm, out);
  for (std::size_t row = 0; row < block.count; ++row) {
    if (std::isnan(out[row]))
      out[row] = logarithm ? log_pc_foster(block[row], region) : pc_foster(block[row], region);
  }
  return out;
}

void pc_foster(const PlaneColumns& encounters, Region region, std::span<double> pc,
               const Execution& execution) {
  foster_arrays(encounters, region, false, pc, execution);
}

void log_pc_foster(const PlaneColumns& encounters, Region region, std::span<double> log_pc,
                   const Execution& execution) {
  foster_arrays(encounters, region, true, log_pc, execution);
}

void maximum_pc(const PlaneColumns& encounters, Region region, std::span<MaximumPc> maxima,
                const Execution& execution) {
  for_each_block(encounters, maxima.size(), execution,
                 [&](const PlaneBlock& block, std::size_t first) {
                   maximum_block(block, region, maxima.subspan(first, block.count));
                 });
}

}  // namespace orbitrisk
