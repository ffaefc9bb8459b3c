// What a simulation uses: searches in parts, and step by step.
#include <thread>

#include "check.hpp"
#include "fixtures.hpp"
#include "orbitrisk/step_screener.hpp"

namespace orbitrisk::testing {
namespace {

constexpr double nan = std::numeric_limits<double>::quiet_NaN();

void check_same(const std::vector<CloseApproach>& found, const std::vector<CloseApproach>& expected,
                double tolerance_s) {
  check_near(static_cast<double>(found.size()), static_cast<double>(expected.size()), 0);
  for (std::size_t k = 0; k < found.size(); ++k) {
    check(found[k].primary == expected[k].primary && found[k].secondary == expected[k].secondary);
    check(found[k].at_edge == expected[k].at_edge);
    check_near(found[k].time_s, expected[k].time_s, tolerance_s);
  }
}

template <class StatesAt>
std::vector<CloseApproach> by_steps(StepScreener screener, int steps, double step_s,
                                    StatesAt states_at) {
  std::vector<CloseApproach> events;
  for (int step = 0; step <= steps; ++step) {
    std::ranges::copy(screener.add(step * step_s, states_at(step * step_s)),
                      std::back_inserter(events));
  }
  std::ranges::copy(screener.finish(), std::back_inserter(events));
  return events;
}

/// One stands still, and the other passes it 0.5 km away.
std::vector<State> passing(double time_s, double closest_s, double speed_km_s) {
  return {{{7000, 0, 0}, {}}, {{7000.5, speed_km_s * (time_s - closest_s), 0}, {0, speed_km_s, 0}}};
}

TEST(parts_and_callers_side_by_side_give_the_whole) {
  const Search search{{0, 9000}, Volume::sphere(900)};
  const auto orbits = sgp4_trajectories(varied_orbits(100), 9000, search.window_s);
  const std::vector<Track> tracks = tracks_of(orbits);
  const auto whole = find_close_approaches(tracks, search);
  check(whole.size() > 100);
  std::vector<SearchPart> parts(5);
  std::vector<std::thread> callers;
  callers.reserve(parts.size());
  for (std::size_t k = 0; k < parts.size(); ++k) {
    callers.emplace_back([&, k] { parts[k] = search_part(tracks, search, {k, 5}, {2, {}}); });
  }
  for (std::thread& caller : callers) caller.join();
  check_same(join_search_parts(tracks, search, parts), whole, 0);
}

TEST(steps_give_the_events_of_one_search) {
  std::vector<Formula> circles;
  Random random(5);
  for (int k = 0; k < 40; ++k) {
    const Vec3 node = unit({random(-1, 1), random(-1, 1), random(-1, 1)});
    circles.emplace_back([node, radius_km = random(7000, 7200)](double time_s) {
      const double angle = time_s * std::sqrt(398600 / std::pow(radius_km, 3));
      return radius_km * (std::cos(angle) * node + std::sin(angle) * any_normal(node));
    });
  }
  const auto states_at = [&](double time_s) {
    std::vector<State> states(circles.size());
    std::ranges::transform(circles, states.begin(),
                           [&](const Formula& one) { return one.state_at(time_s); });
    return states;
  };
  const Volume volume = Volume::sphere(1500);
  const auto whole = find_close_approaches(tracks_of(circles), {{0, 3600}, volume});
  check(whole.size() > 30);
  for (const double batch_s : {0.0, 500.0, 1e9}) {
    check_same(by_steps(StepScreener(volume, batch_s), 60, 60, states_at), whole, 1e-3);
  }
}

TEST(a_minimum_at_or_beside_a_seam_is_given_once) {
  for (const double speed_km_s : {10.0, 1e-2, 1e-4}) {
    for (const double late_s : {0.0, 1e-12, -1e-12, 1e-8, -1e-8, 1e-4, -1e-4, 0.3}) {
      const auto events = by_steps(StepScreener(Volume::sphere(1), 0), 10, 20, [&](double time_s) {
        return passing(time_s, 100 + late_s, speed_km_s);
      });
      check(events.size() == 1 && !events[0].at_edge);
      check_near(events[0].time_s, 100 + late_s, 1e-3);
    }
  }
}

TEST(a_pass_that_is_closest_outside_a_box_is_given_once_on_either_side_of_a_seam) {
  // It is in the box for 2 s, and closest 10 s before or after. The first object's axes are x, y,
  // z.
  for (const double sign : {1.0, -1.0}) {
    for (int visit_s = 80; visit_s <= 120; visit_s += 2) {
      const Vec3 velocity{sign, -sign, 0};
      const auto events =
          by_steps(StepScreener(Volume::box({1, 25, 25}), 0), 10, 20, [&](double time_s) {
            return std::vector<State>{
                {{42000, 1e-9 * time_s, 0}, {0, 1e-9, 0}},
                {Vec3{42000, 20, 0} + (time_s - visit_s - 0.5) * velocity, velocity}};
          });
      check(events.size() == 1 && events[0].closest_outside && !events[0].at_edge);
      check_near(events[0].time_s, visit_s + 0.5 + 10 * sign, 1e-3);
    }
  }
}

TEST(an_object_that_comes_or_goes_inside_the_volume_is_an_edge_event) {
  const auto present_during = [](Interval present_s) {
    return by_steps(StepScreener(Volume::sphere(1), 0), 10, 20, [&](double time_s) {
      auto states = passing(time_s, 100, 0.01);
      if (time_s < present_s.low) states.pop_back();
      if (time_s > present_s.high) states[1].position_km.x = nan;
      return states;
    });
  };
  for (const auto& [present_s, time_s] : {std::pair(Interval{120, 200}, 120.0), {{0, 80}, 80.0}}) {
    const auto events = present_during(present_s);
    check(events.size() == 1 && events[0].at_edge && events[0].time_s == time_s);
  }
}

TEST(a_step_back_in_time_is_refused_and_changes_nothing) {
  StepScreener screener(Volume::sphere(1));
  screener.add(0, passing(0, 5, 1));
  check_throws<std::invalid_argument>([&] { screener.add(0, passing(0, 5, 1)); });
  screener.add(10, passing(10, 5, 1));
  check(screener.finish().size() == 1);
}

}  // namespace
}  // namespace orbitrisk::testing
