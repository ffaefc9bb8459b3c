#include "screening/pair_events.hpp"

#include <optional>
#include <tuple>
#include <utility>

#include "screening/timeline.hpp"
#include "screening/visits.hpp"

namespace orbitrisk {
namespace {

constexpr double fast_km_s = 0.05;
/// Of the miss distance. Moving this far along the track adds 0.05% to it.
constexpr double largest_shift_share = 0.03;

CloseApproach swapped(CloseApproach approach) {
  std::swap(approach.primary, approach.secondary);
  std::swap(approach.primary_state, approach.secondary_state);
  return approach;
}

class Pair {
 public:
  Pair(std::span<const Track> tracks, const Search& search, TrackPair pair,
       const DistanceProfile& profile)
      : tracks_(tracks),
        volume_(search.volume),
        timeline_(search.window_s),
        primary_(pair.first),
        secondary_(pair.second),
        profiled_s_{profile.front().time_s, profile.back().time_s},
        minima_(minima_of(profile)) {
    if (tracks[secondary_].primary && !tracks[primary_].primary) std::swap(primary_, secondary_);
    shared_s_ = intersection(search.window_s,
                             intersection(path(primary_).span_s(), path(secondary_).span_s()));
    visits_s_ = visits_of(path(primary_), path(secondary_), volume_, profile);
    if (tracks[secondary_].primary && !volume_.is_sphere()) add_visits_to_secondary(profile);
  }

  /// Every visit is told on a minimum: on each that it holds, else on the nearest outside it.
  void collect(std::vector<CloseApproach>& events) const {
    const auto first = std::ssize(events);
    std::vector<bool> told(visits_s_.size(), volume_.is_sphere());
    for (const DistanceSample& minimum : minima_) {
      if (minimum.distance_km > volume_.reach_km()) continue;
      CloseApproach event = event_at(minimum.time_s);
      if (event.closest_outside) continue;
      event.inside_s = {event.time_s, event.time_s};
      const auto visit = std::ranges::lower_bound(visits_s_, event.time_s, {}, &Interval::high);
      if (visit != visits_s_.end() && visit->contains(event.time_s)) {
        event.inside_s = *visit;
        told[static_cast<std::size_t>(visit - visits_s_.begin())] = true;
      }
      events.push_back(event);
    }
    for (std::size_t k = 0; k < told.size(); ++k) {
      if (!told[k]) events.push_back(event_beside(visits_s_[k]));
    }
    mark_edges(std::span(events.begin() + first, events.end()));
  }

 private:
  [[nodiscard]] const Trajectory& path(std::uint32_t track) const {
    return *tracks_[track].trajectory;
  }

  /// Of two primaries, either may be the one whose volume is entered.
  void add_visits_to_secondary(const DistanceProfile& profile) {
    std::vector<Interval> both = visits_of(path(secondary_), path(primary_), volume_, profile);
    own_visits_s_ = std::exchange(visits_s_, {});
    both.insert(both.end(), own_visits_s_->begin(), own_visits_s_->end());
    std::ranges::sort(both, {}, &Interval::low);
    for (const Interval visit_s : both) append(visits_s_, visit_s);
  }

  [[nodiscard]] CloseApproach approach_at(double time_s) const {
    return {.primary = primary_,
            .secondary = secondary_,
            .time_s = time_s,
            .primary_state = path(primary_).state_at(time_s),
            .secondary_state = path(secondary_).state_at(time_s),
            .at_edge = time_s == shared_s_.low || time_s == shared_s_.high};
  }

  [[nodiscard]] std::optional<CloseApproach> if_inside(const CloseApproach& approach) const {
    if (volume_.contains(approach.offset_rtn_km())) return approach;
    if (!tracks_[secondary_].primary) return std::nullopt;
    const CloseApproach other = swapped(approach);
    return volume_.contains(other.offset_rtn_km()) ? std::optional(other) : std::nullopt;
  }

  [[nodiscard]] CloseApproach event_at(double minimum_s) const {
    const CloseApproach minimum = approach_at(minimum_s);
    const auto squared = squared_up(minimum);
    if (const auto event = squared ? if_inside(*squared) : std::nullopt) return *event;
    if (const auto event = if_inside(minimum)) return *event;
    CloseApproach outside = squared.value_or(minimum);
    outside.closest_outside = true;
    return outside;
  }

  /// For a visit that holds no minimum: the one that lies downhill from its nearer end.
  [[nodiscard]] CloseApproach event_beside(Interval visit_s) const {
    auto minimum = std::ranges::lower_bound(minima_, visit_s.low, {}, &DistanceSample::time_s);
    if (minimum == minima_.end() || (minimum != minima_.begin() && minimum->time_s > visit_s.high &&
                                     distance_km(visit_s.low) < distance_km(visit_s.high))) {
      --minimum;
    }
    CloseApproach event = event_at(beyond_profile_s(minimum->time_s));
    event.inside_s = visit_s;
    const auto overlaps = [&](Interval own_s) { return !intersection(own_s, visit_s).empty(); };
    const bool is_others = own_visits_s_ && std::ranges::none_of(*own_visits_s_, overlaps);
    return event.closest_outside && is_others ? swapped(event) : event;
  }

  [[nodiscard]] double distance_km(double time_s) const {
    return norm(approach_at(time_s).offset_rtn_km());
  }

  /// A profile ends where the heights rule a visit out, and the distance may go on falling there.
  /// It is followed in the search's own steps, so that one minimum always gets one time.
  [[nodiscard]] double beyond_profile_s(double minimum_s) const {
    const bool onward = minimum_s == profiled_s_.high;
    const double edge_s = onward ? shared_s_.high : shared_s_.low;
    for (double end_s = onward ? minimum_s : profiled_s_.low;
         minimum_s == end_s && end_s != edge_s;) {
      const Interval step_s = intersection(timeline_.step_beside_s(end_s, onward), shared_s_);
      DistanceProfile further;
      extend(further, path(std::min(primary_, secondary_)), path(std::max(primary_, secondary_)),
             step_s, volume_.reach_km());
      const auto minima = minima_of(further);
      minimum_s = (onward ? minima.front() : minima.back()).time_s;
      end_s = onward ? step_s.high : step_s.low;
    }
    return minimum_s;
  }

  void mark_edges(std::span<CloseApproach> events) const {
    std::ranges::sort(events, {}, [](const CloseApproach& event) {
      return std::pair(event.time_s, event.inside_s.low);
    });
    if (events.empty()) return;
    events.front().inside_at_start = events.front().inside_s.low == shared_s_.low;
    events.back().inside_at_end = events.back().inside_s.high == shared_s_.high;
    for (CloseApproach& event : events) event.stays_inside = event.inside_s == shared_s_;
  }

  /// By convention a pass happens when the miss is normal to the relative velocity. That time
  /// replaces the minimum's own where the two agree, as they do unless the pass is slow.
  [[nodiscard]] std::optional<CloseApproach> squared_up(const CloseApproach& minimum) const {
    if (minimum.at_edge) return std::nullopt;
    CloseApproach approach = minimum;
    for (int iteration = 0; iteration < 4; ++iteration) {
      const Vec3 miss_km =
          approach.secondary_state.position_km - approach.primary_state.position_km;
      const Vec3 velocity_km_s =
          approach.secondary_state.velocity_km_s - approach.primary_state.velocity_km_s;
      const double speed_km_s = norm(velocity_km_s);
      if (!(speed_km_s >= fast_km_s)) break;
      const double shift_s = -dot(miss_km, velocity_km_s) / (speed_km_s * speed_km_s);
      if (std::abs(shift_s) < 1e-7) return approach;
      const double time_s = approach.time_s + shift_s;
      if (std::abs(time_s - minimum.time_s) * speed_km_s > largest_shift_share * norm(miss_km) ||
          !shared_s_.contains(time_s)) {
        break;
      }
      approach = approach_at(time_s);
    }
    return std::nullopt;
  }

  std::span<const Track> tracks_;
  Volume volume_;
  Timeline timeline_;
  std::uint32_t primary_;
  std::uint32_t secondary_;
  Interval shared_s_;
  Interval profiled_s_;
  std::vector<DistanceSample> minima_;
  std::vector<Interval> visits_s_;
  /// To the primary's volume, where `visits_s_` has those to the secondary's too.
  std::optional<std::vector<Interval>> own_visits_s_;
};

}  // namespace

void collect_events(std::span<const Track> tracks, const Search& search, TrackPair pair,
                    const DistanceProfile& profile, std::vector<CloseApproach>& events) {
  const double reach_km = search.volume.reach_km();
  const auto within_reach = [&](const DistanceSample& at) { return at.distance_km <= reach_km; };
  if (std::ranges::any_of(profile, within_reach))
    Pair(tracks, search, pair, profile).collect(events);
}

void sort_and_merge(std::vector<CloseApproach>& events) {
  const auto key = [](const CloseApproach& event) {
    return std::tuple(event.time_s, std::min(event.primary, event.secondary),
                      std::max(event.primary, event.secondary));
  };
  std::ranges::sort(events, {}, [&](const CloseApproach& event) {
    return std::pair(key(event), event.inside_s.low);
  });
  std::size_t count = 0;
  for (const CloseApproach& event : events) {
    if (count == 0 || key(events[count - 1]) != key(event)) {
      events[count++] = event;
      continue;
    }
    CloseApproach& whole = events[count - 1];
    whole.inside_s.high = std::max(whole.inside_s.high, event.inside_s.high);
    whole.inside_at_start |= event.inside_at_start;
    whole.inside_at_end |= event.inside_at_end;
  }
  events.resize(count);
}

}  // namespace orbitrisk
