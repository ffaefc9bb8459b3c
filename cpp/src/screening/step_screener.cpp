#include "orbitrisk/step_screener.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "orbitrisk/state_grid.hpp"

namespace orbitrisk {
namespace {

/// Two batches can each claim a minimum that lies this close to their seam.
constexpr double seam_s = 1e-3;

}  // namespace

StepScreener::StepScreener(Volume volume, double batch_s, std::vector<std::size_t> primaries)
    : volume_(volume), batch_s_(batch_s), primaries_(std::move(primaries)) {
  if (!(batch_s >= 0)) throw std::invalid_argument("the batch must last zero seconds or more");
  std::ranges::sort(primaries_);
}

std::vector<CloseApproach> StepScreener::add(double time_s, std::span<const State> states,
                                             const Execution& execution) {
  if (!std::isfinite(time_s) || (!steps_.empty() && time_s <= steps_.back().time_s)) {
    throw std::invalid_argument("each step's time must be finite, and later than the last");
  }
  for (const auto& [position_km, velocity_km_s] : states) {
    if (!std::isnan(norm(position_km)) && !std::isfinite(norm(position_km) + norm(velocity_km_s))) {
      throw std::invalid_argument("a state must be finite, or have a position of NaN");
    }
  }
  if (steps_.empty()) searched_s_ = time_s;
  steps_.push_back({time_s, {states.begin(), states.end()}});
  // The newest step only supports the interpolation, which takes four.
  if (steps_.size() < 4) return {};
  const double until_s = steps_[steps_.size() - 2].time_s;
  if (until_s - searched_s_ < batch_s_) return {};
  std::vector<CloseApproach> events = advance(until_s, false, execution);
  steps_.erase(steps_.begin(), steps_.end() - 4);
  return events;
}

std::vector<CloseApproach> StepScreener::finish(const Execution& execution) {
  std::vector<CloseApproach> events;
  if (steps_.size() >= 2) events = advance(steps_.back().time_s, true, execution);
  steps_.clear();
  has_searched_ = false;
  return events;
}

std::vector<CloseApproach> StepScreener::search(const Search& search,
                                                std::span<const std::uint32_t> only,
                                                const Execution& execution) const {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> times_s;
  std::size_t rows = only.size();
  for (const Step& step : steps_) {
    times_s.push_back(step.time_s);
    if (only.empty()) rows = std::max(rows, step.states.size());
  }
  const auto object_of = [&](std::size_t row) {
    return only.empty() ? static_cast<std::uint32_t>(row) : only[row];
  };
  const auto segments = segments_of_grid(times_s, rows, [&](std::size_t row, std::size_t k) {
    const std::vector<State>& states = steps_[k].states;
    return object_of(row) < states.size() ? states[object_of(row)] : State{{nan, nan, nan}, {}};
  });
  std::vector<Track> tracks;
  tracks.reserve(segments.size());
  for (const auto& [row, trajectory] : segments) {
    tracks.push_back({&trajectory, std::ranges::binary_search(primaries_, object_of(row)),
                      static_cast<std::int64_t>(row)});
  }
  // With every primary absent, the search would take it that all pairs are wanted.
  if (!primaries_.empty() && std::ranges::none_of(tracks, &Track::primary)) return {};
  std::vector<CloseApproach> events = find_close_approaches(tracks, search, execution);
  for (CloseApproach& event : events) {
    event.primary = object_of(segments[event.primary].object);
    event.secondary = object_of(segments[event.secondary].object);
  }
  return events;
}

/// An event at one end of the window, moved to the nearest minimum within it.
CloseApproach StepScreener::at_minimum(const CloseApproach& event, Interval window_s) const {
  const auto minima = search({window_s, Volume::sphere(2 * volume_.reach_km())},
                             std::array{event.primary, event.secondary}, {});
  if (minima.empty()) return event;
  const CloseApproach& nearest = event.time_s == window_s.low ? minima.front() : minima.back();
  CloseApproach moved = event;
  moved.time_s = nearest.time_s;
  moved.primary_state = nearest.primary_state;
  moved.secondary_state = nearest.secondary_state;
  moved.at_edge = nearest.at_edge;
  return moved;
}

/// A pass can cross the volume on one side of a seam, and be closest on the other.
void StepScreener::follow_outside_passes(std::vector<CloseApproach>& found, double until_s) {
  for (CloseApproach& event : found) {
    if (has_searched_ && event.closest_outside && event.time_s == searched_s_ &&
        !at_seam_.contains(std::minmax(event.primary, event.secondary))) {
      event = at_minimum(event, {steps_.front().time_s, searched_s_});
    }
  }
  for (const auto& [pair, held] : at_seam_) {
    if (!held.at_edge || !held.closest_outside) continue;
    const CloseApproach moved = at_minimum(held, {searched_s_, until_s});
    const auto same = [&](const CloseApproach& event) {
      return Pair(std::minmax(event.primary, event.secondary)) ==
                 Pair(std::minmax(moved.primary, moved.secondary)) &&
             std::abs(event.time_s - moved.time_s) < seam_s;
    };
    if (std::ranges::none_of(found, same)) found.push_back(moved);
  }
  std::ranges::stable_sort(found, {}, &CloseApproach::time_s);
}

// A batch that ends while a pair closes has an event at its edge. That is a minimum only if the
// next batch finds the pair parting from its start, or no longer finds it at all.
std::vector<CloseApproach> StepScreener::advance(double until_s, bool is_last,
                                                 const Execution& execution) {
  std::vector<CloseApproach> found = search({{searched_s_, until_s}, volume_}, {}, execution);
  follow_outside_passes(found, until_s);
  std::map<Pair, CloseApproach> before = std::exchange(at_seam_, {});
  const auto was_present = [&](std::size_t object) {
    const std::vector<State>& before_seam = steps_[1].states;
    return has_searched_ && object < before_seam.size() &&
           !std::isnan(norm(before_seam[object].position_km));
  };
  std::vector<CloseApproach> events;
  for (CloseApproach& event : found) {
    const Pair pair = std::minmax(event.primary, event.secondary);
    const auto earlier = before.extract(pair);
    event.stays_inside = false;
    const bool continues = was_present(event.primary) && was_present(event.secondary);
    event.inside_at_start &= !continues;
    event.inside_at_end &= is_last;
    if (continues && event.time_s == searched_s_) {
      if (!earlier || !earlier.mapped().at_edge) continue;
      event.at_edge = false;
    }
    if (earlier && !earlier.mapped().at_edge && event.time_s < searched_s_ + seam_s) continue;
    if (!is_last && event.time_s > until_s - seam_s) at_seam_.insert_or_assign(pair, event);
    if (is_last || event.time_s < until_s) events.push_back(event);
  }
  for (const auto& [pair, event] : before) {
    if (event.at_edge) events.insert(events.begin(), event);
  }
  searched_s_ = until_s;
  has_searched_ = true;
  return events;
}

}  // namespace orbitrisk
