#include "orbitrisk/step_screener.hpp"

#include <algorithm>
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

std::vector<CloseApproach> StepScreener::search(Interval window_s,
                                                const Execution& execution) const {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> times_s;
  std::size_t objects = 0;
  for (const Step& step : steps_) {
    times_s.push_back(step.time_s);
    objects = std::max(objects, step.states.size());
  }
  const auto segments = segments_of_grid(times_s, objects, [&](std::size_t object, std::size_t k) {
    return object < steps_[k].states.size() ? steps_[k].states[object] : State{{nan, nan, nan}, {}};
  });
  std::vector<Track> tracks;
  tracks.reserve(segments.size());
  for (const auto& [object, trajectory] : segments) {
    tracks.push_back({&trajectory, std::ranges::binary_search(primaries_, object),
                      static_cast<std::int64_t>(object)});
  }
  // With every primary absent, the search would take it that all pairs are wanted.
  if (!primaries_.empty() && std::ranges::none_of(tracks, &Track::primary)) return {};
  std::vector<CloseApproach> events = find_close_approaches(tracks, {window_s, volume_}, execution);
  for (CloseApproach& event : events) {
    event.primary = static_cast<std::uint32_t>(segments[event.primary].object);
    event.secondary = static_cast<std::uint32_t>(segments[event.secondary].object);
  }
  return events;
}

// A batch that ends while a pair closes has an event at its edge. That is a minimum only if the
// next batch finds the pair parting from its start, or no longer finds it at all.
std::vector<CloseApproach> StepScreener::advance(double until_s, bool is_last,
                                                 const Execution& execution) {
  std::vector<CloseApproach> found = search({searched_s_, until_s}, execution);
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
