#include "screening/sweep_kernel.hpp"

#include <bit>

#include "support/lanes.hpp"

namespace orbitrisk {
namespace {

/// A list's arcs field by field, ended by levels that no arc reaches.
class Columns {
 public:
  Columns(const Sweep& sweep, ArcList list)
      : sweep_(&sweep), list_(list), stride_(list.count + Floats::size) {
    for (std::size_t row = 0; row < list.count; ++row) {
      const Arc& arc = sweep.arcs[list.indices[row]];
      for (std::size_t axis = 0; axis < 3; ++axis) {
        column(middle + axis)[row] = arc.middle[axis];
        column(drift + axis)[row] = arc.drift[axis];
      }
      column(slack)[row] = arc.slack;
      column(sort_level)[row] = arc.sort_level;
    }
    for (std::size_t field = 0; field < Sweep::columns; ++field) {
      Floats(2 * level::highest).store_unaligned(column(field) + list.count);
    }
  }

  [[nodiscard]] float level_at(std::size_t row) const { return column(sort_level)[row]; }

  /// Compares the arc with the rows from `first` on, as far up as its radius goes.
  void compare(const Arc& arc, std::size_t first) const {
    for (std::size_t row = first;; row += Floats::size) {
      for (auto hits = near(arc, row).mask(); hits != 0; hits &= hits - 1) {
        const std::size_t hit = row + static_cast<std::size_t>(std::countr_zero(hits));
        sweep_->report(sweep_->context, arc, sweep_->arcs[list_.indices[hit]]);
      }
      if (level_at(row + Floats::size - 1) > arc.high_level) return;
    }
  }

 private:
  static constexpr std::size_t middle = 0;
  static constexpr std::size_t drift = 3;
  static constexpr std::size_t slack = 6;
  static constexpr std::size_t sort_level = 7;

  [[nodiscard]] float* column(std::size_t field) const { return sweep_->scratch + field * stride_; }

  [[nodiscard]] Floats::batch_bool_type near(const Arc& arc, std::size_t row) const {
    const auto load = [&](std::size_t field) {
      return Floats::load_unaligned(column(field) + row);
    };
    const Floats x = load(middle) - arc.middle[0];
    const Floats y = load(middle + 1) - arc.middle[1];
    const Floats z = load(middle + 2) - arc.middle[2];
    const Floats vx = load(drift) - arc.drift[0];
    const Floats vy = load(drift + 1) - arc.drift[1];
    const Floats vz = load(drift + 2) - arc.drift[2];
    const Floats ago = clip((x * vx + y * vy + z * vz) / (1e-12F + vx * vx + vy * vy + vz * vz),
                            Floats(-1.0F), Floats(1.0F));
    const Floats miss_x = x - ago * vx;
    const Floats miss_y = y - ago * vy;
    const Floats miss_z = z - ago * vz;
    const Floats allowed = load(slack) + arc.slack;
    return (miss_x * miss_x + miss_y * miss_y + miss_z * miss_z <= allowed * allowed) &
           (load(sort_level) <= arc.high_level);
  }

  const Sweep* sweep_;
  ArcList list_;
  std::size_t stride_;
};

/// Compares each arc of `lower` with the rows that start above it, or level with it too.
void compare_upward(const Sweep& sweep, ArcList lower, const Columns& upper, bool level_too) {
  std::size_t first = 0;
  for (std::size_t row = 0; row < lower.count; ++row) {
    const Arc& arc = sweep.arcs[lower.indices[row]];
    while (level_too ? upper.level_at(first) < arc.sort_level
                     : upper.level_at(first) <= arc.sort_level) {
      ++first;
    }
    if (upper.level_at(first) <= arc.high_level) upper.compare(arc, first);
  }
}

}  // namespace

template <>
[[gnu::flatten]] void sweep_kernel<compiled_level>(const Sweep& sweep) {
  const Columns primaries(sweep, sweep.primaries);
  const auto fetch = [&]([[maybe_unused]] std::size_t row) {
#ifdef __GNUC__
    if (row < sweep.upcoming.count) __builtin_prefetch(&sweep.arcs[sweep.upcoming.indices[row]]);
#endif
  };
  for (std::size_t row = 0; row + 1 < sweep.primaries.count; ++row) {
    fetch(row);
    primaries.compare(sweep.arcs[sweep.primaries.indices[row]], row + 1);
  }
  for (std::size_t row = sweep.primaries.count - 1; row < sweep.upcoming.count; ++row) fetch(row);
  if (sweep.others.count == 0) return;
  compare_upward(sweep, sweep.others, primaries, false);
  compare_upward(sweep, sweep.primaries, Columns(sweep, sweep.others), true);
}

}  // namespace orbitrisk
