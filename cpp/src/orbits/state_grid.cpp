#include "orbitrisk/state_grid.hpp"

#include <utility>

namespace orbitrisk {

std::vector<ObjectSegment> segments_of_grid(
    std::span<const double> times_s, std::size_t object_count,
    const std::function<State(std::size_t, std::size_t)>& state_of) {
  std::vector<ObjectSegment> segments;
  for (std::size_t object = 0; object < object_count; ++object) {
    std::vector<State> run;
    const auto close_before = [&](std::size_t end) {
      const auto times = times_s.subspan(end - run.size(), run.size());
      if (run.size() >= 2) segments.push_back({object, {{times.begin(), times.end()}, run}});
      run.clear();
    };
    for (std::size_t k = 0; k < times_s.size(); ++k) {
      const State state = state_of(object, k);
      if (std::isnan(norm(state.position_km))) {
        close_before(k);
      } else {
        run.push_back(state);
      }
    }
    close_before(times_s.size());
  }
  return segments;
}

}  // namespace orbitrisk
