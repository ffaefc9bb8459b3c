// The peak of a function of one variable.
#pragma once

#include <cmath>
#include <utility>

namespace orbitrisk {

inline constexpr double golden_section = 0.3819660112501051;

struct Peak {
  double x;
  double value;
};

/// Climbs from `guess` in growing steps, then closes in by parabolas and golden sections.
/// A function that levels off instead of turning gives a point on the level.
template <class Function>
Peak maximize(Function function, double guess, double step, double tolerance) {
  const auto at = [&](double x) { return Peak{x, function(x)}; };
  Peak left = at(guess - step);
  Peak best = at(guess);
  Peak right = at(guess + step);
  for (int climb = 0; climb < 8 && (left.value > best.value || right.value > best.value); ++climb) {
    step *= 2;
    if (left.value > right.value) {
      right = std::exchange(best, std::exchange(left, at(left.x - step)));
    } else {
      left = std::exchange(best, std::exchange(right, at(right.x + step)));
    }
  }

  for (int iteration = 0; iteration < 100 && right.x - left.x > 3 * tolerance; ++iteration) {
    const double below = best.x - left.x;
    const double above = right.x - best.x;
    const double wider = above > below ? above : -below;
    const double pull_up = above * (best.value - left.value);
    const double pull_down = below * (best.value - right.value);
    double move = 0.5 * (above * pull_up - below * pull_down) / (pull_up + pull_down);
    // Parabolas alone can creep along one side of the bracket.
    if (!(-below < move && move < above) || iteration % 4 == 3) move = golden_section * wider;
    if (std::abs(move) < tolerance) move = std::copysign(tolerance, wider);
    Peak trial = at(best.x + move);
    if (trial.value > best.value) std::swap(trial, best);
    (trial.x < best.x ? left : right) = trial;
  }
  return best;
}

}  // namespace orbitrisk
