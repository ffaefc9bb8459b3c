// The liftoffs at which one launch comes too near catalogued objects.
//
// Copies of the launch, a few seconds apart, go through the shared search with a sphere that is
// wide enough to stand for all the liftoffs between them. Each event is then followed in liftoff.
#include <algorithm>
#include <stdexcept>
#include <utility>

#include "launch/motion.hpp"
#include "orbitrisk/launch.hpp"
#include "orbitrisk/screening.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

constexpr double cell_s = 10;
constexpr std::size_t cells_per_search = 120;
constexpr double piece_s = 30;  // short enough to hold one minimum
constexpr double finest_s = 0.002;

class DelayedLaunch final : public Trajectory {
 public:
  DelayedLaunch(const Trajectory& launch, double delay_s)
      : launch_(&launch), delay_s_(delay_s), turn_(delay_s) {}

  [[nodiscard]] double delay_s() const { return delay_s_; }
  [[nodiscard]] Interval span_s() const override {
    return {launch_->span_s().low + delay_s_, launch_->span_s().high + delay_s_};
  }
  void evaluate(std::span<const double> times_s, std::span<Vec3> positions_km,
                std::span<Vec3> velocities_km_s) const override {
    std::vector<double> flight_s(times_s.begin(), times_s.end());
    for (double& time_s : flight_s) time_s -= delay_s_;
    launch_->evaluate(flight_s, positions_km, velocities_km_s);
    std::ranges::transform(positions_km, positions_km.begin(), turn_);
    std::ranges::transform(velocities_km_s, velocities_km_s.begin(), turn_);
  }
  [[nodiscard]] double next_joint_s(double time_s) const override {
    return launch_->next_joint_s(time_s - delay_s_ + 1e-6) + delay_s_;
  }

 private:
  const Trajectory* launch_;
  double delay_s_;
  EarthTurn turn_;
};

struct Plan {
  const Trajectory* launch;
  Vec3 half_sizes_km;
  double window_s;
  double wide_km;
  double fastest_change_per_s;  ///< of the distance in half-sizes, as the liftoff moves
};

Plan make_plan(const Trajectory& launch, Vec3 half_sizes_km, double window_s) {
  const Interval span_s = launch.span_s();
  if (!(window_s >= 0 && window_s < 1e8 && span_s.length() > 0 && span_s.length() < 1e8)) {
    throw std::invalid_argument("the window and the launch must have finite lengths");
  }
  const double reach_km = Volume::ellipsoid(half_sizes_km).reach_km();
  double highest_km = 0;
  for (int minute = 0; 60 * minute < span_s.length() + 60; ++minute) {
    const double time_s = std::min(span_s.low + 60 * minute, span_s.high);
    highest_km = std::max(highest_km, norm(launch.state_at(time_s).position_km));
  }
  // No bound object is faster over the ground than escape speed and the Earth's turn together.
  const double ground_km_s = 11.5 + earth_rate_rad_s * (highest_km + reach_km);
  return {&launch, half_sizes_km, window_s, reach_km + ground_km_s * cell_s / 2,
          ground_km_s / std::min({half_sizes_km.x, half_sizes_km.y, half_sizes_km.z})};
}

/// One event of the wide search, as a function of the liftoff.
class Pass {
 public:
  Pass(const Plan& plan, const Trajectory& object, const DelayedLaunch& copy,
       const CloseApproach& event)
      : plan_(&plan), object_(&object), middle_s_(event.time_s - copy.delay_s()) {
    const Interval shared_s = intersection(copy.span_s(), object.span_s());
    const auto goes_on = [&](double pieces) {
      const double time_s = event.time_s + pieces * piece_s;
      return shared_s.contains(time_s) && norm(copy.state_at(time_s).position_km -
                                               object.state_at(time_s).position_km) <= plan.wide_km;
    };
    while (goes_on(first_piece_ - 0.5)) --first_piece_;
    while (goes_on(last_piece_ + 0.5)) ++last_piece_;
  }

  [[nodiscard]] Nearest at(double delay_s) const {
    const DelayedLaunch launch(*plan_->launch, delay_s);
    Nearest best;
    for (int piece = first_piece_; piece <= last_piece_; ++piece) {
      const double time_s = delay_s + middle_s_ + piece * piece_s;
      const Nearest found =
          descend(*object_, launch, time_s, {time_s - piece_s / 2, time_s + piece_s / 2},
                  plan_->half_sizes_km);
      if (found.distance < best.distance) best = found;
    }
    return best;
  }

  /// Each stride is too short for the distance to reach the surface, so nothing is stepped over.
  [[nodiscard]] std::vector<Interval> closed_within(Interval delays_s) const {
    std::vector<Interval> closed;
    bool was_closed = false;
    for (double delay_s = delays_s.low;;) {
      const double distance = at(delay_s).distance;
      // An object that has decayed is infinitely far, but says nothing of its neighbours.
      const double clear_s =
          distance < infinity ? (distance - 1) / plan_->fastest_change_per_s : 0.1;
      const bool is_closed = clear_s <= finest_s / 2;
      const double next_s =
          std::min(delay_s + std::max(std::abs(clear_s), finest_s), delays_s.high);
      if (is_closed && !was_closed)
        closed.push_back({std::max(delay_s - finest_s, delays_s.low), 0});
      if (is_closed) closed.back().high = next_s;
      if (delay_s == delays_s.high || (!is_closed && delay_s + clear_s > delays_s.high))
        return closed;
      was_closed = is_closed;
      delay_s = next_s;
    }
  }

  /// The square of the distance is close to a parabola in the liftoff.
  [[nodiscard]] Closure closure(std::size_t object, Interval delays_s) const {
    const auto square_at = [&](double fraction) {
      return std::pow(at(delays_s.at(fraction)).distance, 2);
    };
    const double before = square_at(-1);
    const double after = square_at(1);
    const double bend = before + after - 2 * square_at(0);
    double fraction = before < after ? -1 : 1;
    if (bend > 0 && bend < infinity)
      fraction = std::clamp((before - after) / (2 * bend), -1.0, 1.0);
    const double delay_s = delays_s.at(fraction);
    const Nearest best = at(delay_s);
    return {object,
            delays_s,
            delay_s,
            best.time_s - delay_s,
            best.distance,
            norm(best.visitor.velocity_km_s - best.centre.velocity_km_s) < quick_pass_km_s};
  }

 private:
  const Plan* plan_;
  const Trajectory* object_;
  double middle_s_;
  int first_piece_ = 0;
  int last_piece_ = 0;
};

void search_cells(const Plan& plan, std::span<const Trajectory* const> objects,
                  std::span<const Interval> cells_s, const Execution& execution,
                  std::vector<Closure>& closures) {
  std::vector<DelayedLaunch> copies;
  for (const Interval cell : cells_s) copies.emplace_back(*plan.launch, cell.middle());
  std::vector<Track> tracks;
  tracks.reserve(copies.size() + objects.size());
  for (const DelayedLaunch& copy : copies) tracks.push_back({&copy, true, 0});
  for (const Trajectory* object : objects) tracks.push_back({object});
  const std::vector<CloseApproach> events = find_close_approaches(
      tracks,
      {{copies.front().span_s().low, copies.back().span_s().high}, Volume::sphere(plan.wide_km)},
      execution);

  std::vector<std::vector<Closure>> found(events.size());
  parallel_for_each(events.size(), 64, execution, [&](std::size_t k) {
    const std::size_t object = events[k].secondary - copies.size();
    const Pass pass(plan, *objects[object], copies[events[k].primary], events[k]);
    for (const Interval closed : pass.closed_within(cells_s[events[k].primary])) {
      found[k].push_back(pass.closure(object, closed));
    }
  });
  for (const auto& some : found) closures.insert(closures.end(), some.begin(), some.end());
}

/// Joins the parts of one pass. All the slow passes of an object count as one.
std::vector<Closure> merged(std::vector<Closure> parts) {
  constexpr double between_passes_s = 600;
  std::ranges::stable_sort(
      parts, {}, [](const Closure& part) { return std::pair(part.object, part.delays_s.low); });
  std::vector<Closure> closures;
  std::ptrdiff_t first_of_object = 0;
  for (const Closure& part : parts) {
    if (!closures.empty() && closures.back().object != part.object)
      first_of_object = std::ssize(closures);
    const auto whole =
        std::find_if(closures.begin() + first_of_object, closures.end(), [&](const Closure& one) {
          return one.delays_s.high + finest_s >= part.delays_s.low &&
                 ((one.lingers && part.lingers) ||
                  std::abs(one.closest_flight_s - part.closest_flight_s) < between_passes_s);
        });
    if (whole == closures.end()) {
      closures.push_back(part);
      continue;
    }
    const Interval delays_s{whole->delays_s.low,
                            std::max(whole->delays_s.high, part.delays_s.high)};
    const bool lingers = whole->lingers || part.lingers;
    if (part.depth < whole->depth) *whole = part;
    whole->delays_s = delays_s;
    whole->lingers = lingers;
  }
  return closures;
}

}  // namespace

std::vector<Closure> launch_closures(const Trajectory& launch,
                                     std::span<const Trajectory* const> objects, Vec3 half_sizes_km,
                                     double window_s, const Execution& execution) {
  const Plan plan = make_plan(launch, half_sizes_km, window_s);
  std::vector<Interval> cells_s;
  for (int cell = 0; cell == 0 || cell * cell_s < window_s; ++cell) {
    cells_s.push_back({cell * cell_s, std::min((cell + 1) * cell_s, window_s)});
  }
  std::vector<Closure> parts;
  for (std::size_t first = 0; first < cells_s.size(); first += cells_per_search) {
    Execution stage{execution.threads, {}};
    if (execution.monitor) {
      stage.monitor = [&](double) {
        execution.monitor(static_cast<double>(first) / static_cast<double>(cells_s.size()));
      };
    }
    search_cells(
        plan, objects,
        std::span(cells_s).subspan(first, std::min(cells_per_search, cells_s.size() - first)),
        stage, parts);
  }
  return merged(std::move(parts));
}

LaunchApproach launch_approach(const Trajectory& launch, const Trajectory& object, double delay_s,
                               double flight_s) {
  const Nearest best = descend(object, DelayedLaunch(launch, delay_s), delay_s + flight_s,
                               {-infinity, infinity}, {1, 1, 1});
  return {best.time_s - delay_s, best.visitor, best.centre};
}

std::vector<std::vector<LaunchApproach>> launch_approaches(const Trajectory& launch,
                                                           const Trajectory& object,
                                                           std::span<const double> delays_s,
                                                           double reach_km,
                                                           const Execution& execution) {
  std::vector<std::vector<LaunchApproach>> approaches(delays_s.size());
  parallel_for_each(delays_s.size(), 4, execution, [&](std::size_t row) {
    const DelayedLaunch delayed(launch, delays_s[row]);
    const std::array<Track, 2> tracks{{{&delayed}, {&object}}};
    for (const CloseApproach& event :
         find_close_approaches(tracks, {delayed.span_s(), Volume::sphere(reach_km)})) {
      approaches[row].push_back(
          {event.time_s - delays_s[row], event.primary_state, event.secondary_state});
    }
  });
  return approaches;
}

}  // namespace orbitrisk
