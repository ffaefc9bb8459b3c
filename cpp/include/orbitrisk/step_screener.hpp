// Close approaches in a simulation that gives its states step by step.
#pragma once

#include <deque>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "orbitrisk/screening.hpp"

namespace orbitrisk {

/// Keeps only the last few steps. Between steps, motion is interpolated as in TabulatedTrajectory;
/// in low orbit, steps of up to 4 minutes are good to a few metres.
///
/// Each local minimum of distance inside the volume is given once, and `inside_s` is cut to its
/// batch. A slow pass that enters the volume several steps after its minimum, in a later batch, is
/// given at the earliest step that is still kept, as `at_edge`.
class StepScreener {
 public:
  /// Steps are searched in batches of `batch_s`, which is quicker than one by one. Zero gives each
  /// event as early as can be: one step after the step that holds it.
  /// `primaries` are indices of objects; with none, all pairs are searched.
  explicit StepScreener(Volume volume, double batch_s = 600,
                        std::vector<std::size_t> primaries = {});

  /// Takes every object's state, and returns the events that are now certain, in order of time.
  /// An object keeps its index. Objects may be added at the end; a state of NaN marks one that is
  /// absent. Throws std::invalid_argument, and changes nothing, unless the time is later than the
  /// last one.
  std::vector<CloseApproach> add(double time_s, std::span<const State> states,
                                 const Execution& execution = {});

  /// Returns the remaining events, and makes the screener as new.
  std::vector<CloseApproach> finish(const Execution& execution = {});

 private:
  struct Step {
    double time_s;
    std::vector<State> states;
  };
  using Pair = std::pair<std::uint32_t, std::uint32_t>;

  /// Of all the objects, or only of those that are listed.
  [[nodiscard]] std::vector<CloseApproach> search(const Search& search,
                                                  std::span<const std::uint32_t> only,
                                                  const Execution& execution) const;
  [[nodiscard]] CloseApproach at_minimum(const CloseApproach& event, Interval window_s) const;
  void follow_outside_passes(std::vector<CloseApproach>& found, double until_s);
  std::vector<CloseApproach> advance(double until_s, bool is_last, const Execution& execution);

  Volume volume_;
  double batch_s_;
  std::vector<std::size_t> primaries_;
  std::deque<Step> steps_;
  double searched_s_ = 0;
  bool has_searched_ = false;
  /// Each pair's event at the very end of the last batch. One `at_edge` is not yet given.
  std::map<Pair, CloseApproach> at_seam_;
};

}  // namespace orbitrisk
