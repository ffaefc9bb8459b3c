// The search from end to end. Threads take blocks of time, so memory does not grow with the span.
#include <algorithm>
#include <atomic>
#include <iterator>
#include <numeric>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

#include "orbitrisk/screening.hpp"
#include "screening/band_filter.hpp"
#include "screening/pair_events.hpp"
#include "screening/timeline.hpp"

namespace orbitrisk {
namespace {

/// A stretch of time during which a pair may be within reach.
struct Run {
  TrackPair pair;
  DistanceProfile profile;
};

struct BlockResult {
  std::vector<CloseApproach> events;
  std::vector<Run> open_runs;  ///< they touch an end of the block, and may go on beyond it
};

struct Plan {
  std::span<const Track> tracks;
  Search search;
  Timeline timeline;
  bool all_pairs;
  std::vector<std::uint32_t> members;
};

[[noreturn]] void refuse_too_many(const Search& search) {
  throw TooManyEventsError("the search would give more than " + std::to_string(search.max_events) +
                           " events; use a smaller volume, a shorter span or fewer primaries");
}

/// One thread's memory, reused from block to block.
class BlockSearch {
 public:
  explicit BlockSearch(const Plan& plan)
      : plan_(&plan),
        reach_(plan.search.volume),
        enclosure_(plan.tracks, reach_),
        finder_(plan.tracks, plan.all_pairs) {}

  BlockResult search(std::size_t block, const Worker& worker) {
    find_candidates(block, worker);
    const Interval block_s = plan_->timeline.block_s(block);
    BlockResult result;
    DistanceProfile profile;
    for (auto at = candidates_.begin(); at != candidates_.end(); ++at) {
      worker.checkpoint();
      const Trajectory& a = *plan_->tracks[at->pair.first].trajectory;
      const Trajectory& b = *plan_->tracks[at->pair.second].trajectory;
      const Interval step_s = plan_->timeline.step_s(block, at->step);
      extend(profile, a, b, intersection(step_s, intersection(a.span_s(), b.span_s())),
             reach_.distance_km);
      const bool goes_on =
          at + 1 != candidates_.end() && at[1] == Candidate{at->pair, at->step + 1};
      if (goes_on || profile.empty()) continue;
      if (is_open(profile.front(), block_s.low) || is_open(profile.back(), block_s.high)) {
        result.open_runs.push_back({at->pair, profile});
      } else {
        collect_events(plan_->tracks, plan_->search, at->pair, profile, result.events);
      }
      profile.clear();
    }
    return result;
  }

 private:
  struct Candidate {
    TrackPair pair;
    std::uint32_t step;
    friend auto operator<=>(const Candidate&, const Candidate&) = default;
  };

  /// A pair that is out of reach at the boundary has nothing to join beyond it. The margin is for
  /// the rounding by which the two blocks may differ.
  [[nodiscard]] bool is_open(DistanceSample end, double boundary_s) const {
    return end.time_s == boundary_s && end.distance_km <= reach_.distance_km + 1e-3;
  }

  void find_candidates(std::size_t block, const Worker& worker) {
    const Interval block_s = plan_->timeline.block_s(block);
    if (plan_->all_pairs) {
      enclosure_.start_block(plan_->members, block_s, worker);
    } else {
      enclosure_.start_block(near_primaries(plan_->tracks, plan_->members, reach_, block_s),
                             block_s, worker);
    }
    // Each event brings a few candidates, and a slow one brings one in every step.
    const std::size_t limit = std::max<std::size_t>(plan_->search.max_events, 1'000'000);
    candidates_.clear();
    for (std::uint32_t step = 0; step < Timeline::steps_per_block; ++step) {
      const Arcs arcs = enclosure_.arcs_in_step(step, plan_->timeline.step_s(block, step), worker);
      const auto pairs = finder_.find(arcs, limit, worker);
      if (pairs.size() > limit) refuse_too_many(plan_->search);
      const auto earlier = static_cast<std::ptrdiff_t>(candidates_.size());
      for (const TrackPair pair : pairs) candidates_.push_back({pair, step});
      std::sort(candidates_.begin() + earlier, candidates_.end());
      candidates_.erase(std::unique(candidates_.begin() + earlier, candidates_.end()),
                        candidates_.end());
      std::ranges::inplace_merge(candidates_, candidates_.begin() + earlier);
    }
  }

  const Plan* plan_;
  Reach reach_;
  Enclosure enclosure_;
  PairFinder finder_;
  std::vector<Candidate> candidates_;
};

Plan make_plan(std::span<const Track> tracks, const Search& search) {
  if (!(search.window_s.length() > 0 && search.window_s.length() < infinity)) {
    throw std::invalid_argument("the window must have a positive, finite length");
  }
  if (std::ranges::any_of(tracks, [](const Track& track) { return track.trajectory == nullptr; })) {
    throw std::invalid_argument("a track has no trajectory");
  }
  const bool all_pairs = std::ranges::none_of(tracks, &Track::primary);
  std::vector<std::uint32_t> members(tracks.size());
  std::iota(members.begin(), members.end(), 0);
  if (!all_pairs) members = near_primaries(tracks, members, Reach(search.volume), search.window_s);
  return {tracks, search, Timeline(search.window_s), all_pairs, std::move(members)};
}

std::vector<BlockResult> search_blocks(const Plan& plan, const Execution& execution) {
  const std::size_t count = plan.timeline.block_count();
  std::vector<BlockSearch> searches(worker_count(count, execution), BlockSearch(plan));
  std::vector<BlockResult> results(count);
  std::atomic<std::size_t> held = 0;
  parallel_for(count, execution, [&](std::size_t block, const Worker& worker) {
    BlockResult& result = results[block] = searches[worker.index()].search(block, worker);
    // A pair that stays close leaves a run in each block, and has an event every few blocks.
    held += result.events.size() + result.open_runs.size() / 5;
    if (held > plan.search.max_events) refuse_too_many(plan.search);
  });
  return results;
}

std::vector<Run> join_open_runs(std::vector<BlockResult>& blocks) {
  std::vector<Run> parts;
  for (BlockResult& block : blocks) {
    std::ranges::move(std::exchange(block.open_runs, {}), std::back_inserter(parts));
  }
  std::ranges::stable_sort(parts, {}, &Run::pair);
  std::vector<Run> runs;
  for (Run& part : parts) {
    if (!runs.empty() && runs.back().pair == part.pair &&
        runs.back().profile.back().time_s == part.profile.front().time_s) {
      for (const DistanceSample& sample : part.profile) append(runs.back().profile, sample);
    } else {
      runs.push_back(std::move(part));
    }
  }
  return runs;
}

}  // namespace

std::vector<CloseApproach> find_close_approaches(std::span<const Track> tracks,
                                                 const Search& search, const Execution& execution) {
  const Plan plan = make_plan(tracks, search);
  std::vector<BlockResult> results = search_blocks(plan, execution);

  const std::vector<Run> runs = join_open_runs(results);
  const std::size_t first_run = results.size();
  results.resize(first_run + runs.size());
  Execution finishing{execution.threads, {}};
  if (execution.monitor) finishing.monitor = [&](double) { execution.monitor(1); };
  parallel_for_each(runs.size(), 16, finishing, [&](std::size_t run) {
    collect_events(tracks, search, runs[run].pair, runs[run].profile,
                   results[first_run + run].events);
  });

  std::size_t total = 0;
  for (const BlockResult& result : results) total += result.events.size();
  if (total > search.max_events) refuse_too_many(search);
  std::vector<CloseApproach> events;
  events.reserve(total);
  for (BlockResult& result : results) {
    std::ranges::copy(std::exchange(result.events, {}), std::back_inserter(events));
  }
  std::ranges::sort(events, {}, [](const CloseApproach& event) {
    return std::tuple(event.time_s, event.primary, event.secondary);
  });
  return events;
}

}  // namespace orbitrisk
