// How a search divides time. The division sets the speed; no result depends on it.
#pragma once

#include <cmath>
#include <cstddef>

#include "orbitrisk/trajectory.hpp"

namespace orbitrisk {

/// Equal blocks of equal steps. A track is sampled once per block and compared once per step.
class Timeline {
 public:
  static constexpr double longest_block_s = 1200;
  static constexpr std::size_t steps_per_block = 10;

  explicit Timeline(Interval window_s)
      : window_s_(window_s),
        block_count_(static_cast<std::size_t>(std::ceil(window_s.length() / longest_block_s))) {}

  [[nodiscard]] std::size_t block_count() const { return block_count_; }
  [[nodiscard]] Interval blocks_s(IndexRange blocks) const {
    return {boundary_s(blocks.first, 0), boundary_s(blocks.end, 0)};
  }
  [[nodiscard]] Interval step_s(std::size_t block, std::size_t step) const {
    return {boundary_s(block, step), boundary_s(block, step + 1)};
  }
  /// The step that begins, or else ends, at a boundary between two steps.
  [[nodiscard]] Interval step_beside_s(double boundary_s, bool begins) const {
    const auto steps = static_cast<double>(block_count_ * steps_per_block);
    const auto next = std::llround(steps * (boundary_s - window_s_.low) / window_s_.length());
    return step_s(0, static_cast<std::size_t>(begins ? next : next - 1));
  }

 private:
  /// One formula for every boundary, so that neighbours share theirs to the last bit.
  [[nodiscard]] double boundary_s(std::size_t block, std::size_t step) const {
    const auto steps = static_cast<double>(block_count_ * steps_per_block);
    return window_s_.at(2 * static_cast<double>(block * steps_per_block + step) / steps - 1);
  }

  Interval window_s_;
  std::size_t block_count_;
};

/// Calls `visit` with each part of `during_s` that lies between joints. `next_joint_s` maps a
/// time to the first joint after it.
template <class NextJoint, class Visit>
void for_each_smooth_piece(Interval during_s, NextJoint next_joint_s, Visit visit) {
  for (double start_s = during_s.low; start_s < during_s.high;) {
    const double joint_s = next_joint_s(start_s);
    const double end_s = joint_s > start_s ? std::min(joint_s, during_s.high) : during_s.high;
    visit(Interval{start_s, end_s});
    start_s = end_s;
  }
}

}  // namespace orbitrisk
