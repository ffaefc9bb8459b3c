// Foster's integral and its maximum, for many approaches at once.
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "probability/approach_plane.hpp"
#include "probability/foster_kernel.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

bool needs_integral(int known, PlaneOptions options) {
  return known > 0 || options.worst_error == WorstError::circular;
}

/// Fills in all that needs no integral over a block. Returns how many covariances are known.
int begin_risk(Approach approach, PlaneOptions options, ApproachRisk& risk) {
  const double radius = approach.radius_km;
  if (!(radius > 0)) throw std::invalid_argument("the radius of an approach must be positive");
  int known = 0;
  for (UncertainState* object : {&approach.primary, &approach.secondary}) {
    if (object->covariance && !is_positive(*object->covariance)) {
      object->covariance.reset();
      risk.invalid = true;
    }
    known += object->covariance ? 1 : 0;
  }
  if (!needs_integral(known, options)) {
    const double miss = norm(miss_of(approach, options.keep_distance));
    const WorstOfAll worst = worst_of_all(miss, radius, options.region);
    risk = {worst.plane, std::log(worst.pc), {worst.pc, 1}, false, risk.invalid};
    return known;
  }
  const PlaneGaussian plane = project(approach, options.keep_distance);
  risk.repaired = known > 0 && plane.too_thin(radius);
  risk.plane = known == 1 ? with_worst_error(plane, radius, options) : plane.principal(radius);
  if (known == 0) risk.plane.sigma_x = risk.plane.sigma_y = plane.x + radius;
  return known;
}

void finish_risk(int known, double log_pc, MaximumPc maximum, PlaneOptions options,
                 ApproachRisk& risk) {
  if (known == 0) {
    risk.plane.sigma_x *= std::max(maximum.sigma_scale, thinnest_sigma_radii);
    risk.plane.sigma_y = risk.plane.sigma_x;
    log_pc = std::log(maximum.pc);
  }
  risk.log_pc = log_pc;
  const bool is_the_worst =
      known == 0 || (known == 1 && options.worst_error == WorstError::any_shape);
  risk.maximum = is_the_worst
                     ? MaximumPc{std::exp(log_pc), 1}
                     : MaximumPc{std::max(maximum.pc, std::exp(log_pc)), maximum.sigma_scale};
}

}  // namespace

std::vector<ApproachRisk> approach_risks(std::size_t count,
                                         const std::function<Approach(std::size_t)>& approach_of,
                                         PlaneOptions options, const Execution& execution) {
  std::vector<ApproachRisk> risks(count);
  const std::size_t blocks = (count + PlaneBlock::capacity - 1) / PlaneBlock::capacity;
  parallel_for(blocks, execution, [&](std::size_t index, const Worker&) {
    const std::size_t first = index * PlaneBlock::capacity;
    const auto part =
        std::span(risks).subspan(first, std::min(PlaneBlock::capacity, count - first));
    PlaneBlock block;
    std::array<int, PlaneBlock::capacity> known{};
    for (std::size_t row = 0; row < part.size(); ++row) {
      known[row] = begin_risk(approach_of(first + row), options, part[row]);
      if (needs_integral(known[row], options)) block.add(part[row].plane);
    }

    const auto log_pcs = foster_block(block, options.region, true);
    std::array<MaximumPc, PlaneBlock::capacity> maxima;
    maximum_block(block, options.region, maxima);
    for (std::size_t row = 0, lane = 0; row < part.size(); ++row) {
      if (!needs_integral(known[row], options)) continue;
      finish_risk(known[row], log_pcs[lane], maxima[lane], options, part[row]);
      ++lane;
    }
  });
  return risks;
}

}  // namespace orbitrisk
