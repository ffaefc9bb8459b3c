#include "screening/pair_events.hpp"

#include <optional>

namespace orbitrisk {
namespace {

constexpr double fast_km_s = 0.05;
/// Of the miss distance. Moving this far along the track adds 0.05% to it.
constexpr double largest_shift_share = 0.03;
constexpr double inside_check_step_s = 20;

class Pair {
 public:
  Pair(std::span<const Track> tracks, const Search& search, TrackPair pair)
      : tracks_(tracks), volume_(search.volume), primary_(pair.first), secondary_(pair.second) {
    if (tracks[secondary_].primary && !tracks[primary_].primary) std::swap(primary_, secondary_);
    shared_s_ =
        intersection(search.window_s, intersection(tracks[primary_].trajectory->span_s(),
                                                   tracks[secondary_].trajectory->span_s()));
  }

  [[nodiscard]] Interval shared_s() const { return shared_s_; }

  [[nodiscard]] std::optional<CloseApproach> inside_at(double time_s) const {
    return if_inside(approach_at(time_s));
  }

  [[nodiscard]] std::optional<CloseApproach> event_at(double minimum_s) const {
    const CloseApproach minimum = approach_at(minimum_s);
    if (const auto squared = squared_up(minimum)) {
      if (auto event = if_inside(*squared)) return event;
    }
    return if_inside(minimum);
  }

  [[nodiscard]] bool inside_throughout(const DistanceProfile& profile) const {
    for (const DistanceSample& turn : profile) {
      if (!inside_at(turn.time_s)) return false;
    }
    // Within a volume that is not a sphere, the farthest point is not always the one outside.
    const Vec3 sizes_km = volume_.half_sizes_km();
    const double inner_km = std::min({sizes_km.x, sizes_km.y, sizes_km.z});
    if (std::ranges::max(profile, {}, &DistanceSample::distance_km).distance_km <= inner_km)
      return true;
    const auto checks = static_cast<std::size_t>(shared_s_.length() / inside_check_step_s);
    for (std::size_t check = 1; check < checks; ++check) {
      if (!inside_at(shared_s_.low + static_cast<double>(check) * inside_check_step_s))
        return false;
    }
    return true;
  }

 private:
  [[nodiscard]] CloseApproach approach_at(double time_s) const {
    return {.primary = primary_,
            .secondary = secondary_,
            .time_s = time_s,
            .primary_state = tracks_[primary_].trajectory->state_at(time_s),
            .secondary_state = tracks_[secondary_].trajectory->state_at(time_s),
            .at_edge = time_s == shared_s_.low || time_s == shared_s_.high};
  }

  /// Of two primaries, either may be the one whose volume is entered.
  [[nodiscard]] std::optional<CloseApproach> if_inside(CloseApproach approach) const {
    if (volume_.contains(approach.offset_rtn_km())) return approach;
    std::swap(approach.primary, approach.secondary);
    std::swap(approach.primary_state, approach.secondary_state);
    if (tracks_[approach.primary].primary && volume_.contains(approach.offset_rtn_km())) {
      return approach;
    }
    return std::nullopt;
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
  std::uint32_t primary_;
  std::uint32_t secondary_;
  Interval shared_s_;
};

}  // namespace

void collect_events(std::span<const Track> tracks, const Search& search, TrackPair track_pair,
                    const DistanceProfile& profile, std::vector<CloseApproach>& events) {
  const double reach_km = search.volume.reach_km();
  const auto within_reach = [&](const DistanceSample& at) { return at.distance_km <= reach_km; };
  if (std::ranges::none_of(profile, within_reach)) return;

  const Pair pair(tracks, search, track_pair);
  std::vector<std::optional<CloseApproach>> found;
  for (const DistanceSample& minimum : minima_of(profile)) {
    found.push_back(within_reach(minimum) ? pair.event_at(minimum.time_s) : std::nullopt);
  }

  // A pair that is inside at an edge is told on the nearest minimum, or at the edge itself if
  // that minimum is outside the volume.
  const auto inside_at_edge = [&](const DistanceSample& end, double edge_s) {
    return end.time_s == edge_s && within_reach(end) ? pair.inside_at(edge_s) : std::nullopt;
  };
  const auto at_start = inside_at_edge(profile.front(), pair.shared_s().low);
  const auto at_end = inside_at_edge(profile.back(), pair.shared_s().high);
  if (at_start && !found.front()) found.insert(found.begin(), at_start);
  if (at_end && !found.back()) found.push_back(at_end);
  const bool stays_inside = at_start && at_end && pair.inside_throughout(profile);

  for (const auto& event : found) {
    if (!event) continue;
    CloseApproach& added = events.emplace_back(*event);
    added.inside_at_start = at_start && &event == &found.front();
    added.inside_at_end = at_end && &event == &found.back();
    added.stays_inside = stays_inside;
  }
}

}  // namespace orbitrisk
