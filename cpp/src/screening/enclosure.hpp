// Encloses the tracks of one block in arcs, a step at a time.
#pragma once

#include <span>
#include <vector>

#include "orbitrisk/screening.hpp"
#include "screening/arc_kernel.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {

struct Arcs {
  std::span<const Arc> arcs;
  std::span<const Footprint> footprints;
};

/// A track that is smooth through the block gets one polynomial for all its steps. The rest
/// (tables, tracks that begin or end, poor fits) are sampled in each step.
class Enclosure {
 public:
  Enclosure(std::span<const Track> tracks, Reach reach) : tracks_(tracks), reach_(reach) {}

  void start_block(std::span<const std::uint32_t> members, Interval block_s, const Worker& worker);

  /// Valid until the next call.
  Arcs arcs_in_step(std::size_t step, Interval step_s, const Worker& worker);

 private:
  class Curves {
   public:
    void clear() { count_ = 0; }
    void add(std::uint32_t track, const chebyshev::Series<Vec3>& terms_km, double error_km);
    /// Takes out the curves with a larger error, and appends their tracks to `removed`.
    void remove_beyond(float error_km, std::vector<std::uint32_t>& removed);

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] std::size_t tile_count() const {
      return (count_ + CurveTile::width - 1) / CurveTile::width;
    }
    CurveTile* tiles() { return tiles_.data(); }

   private:
    std::vector<CurveTile> tiles_;
    std::size_t count_ = 0;
  };

  std::span<const Track> tracks_;
  Reach reach_;
  Curves smooth_;
  std::vector<std::uint32_t> rough_tracks_;
  Curves rough_;
  std::vector<Arc> arcs_;
  std::vector<Footprint> footprints_;
};

}  // namespace orbitrisk
