#include "orbitrisk/ephemeris.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <stdexcept>
#include <string>

namespace orbitrisk {
namespace {

constexpr std::size_t rows_per_curve = 4;

/// The Hermite polynomial for one step of a table, in Newton's form. It starts as the cubic
/// through the step's own two rows and takes in more rows one at a time.
class HermiteCurve {
 public:
  HermiteCurve(std::span<const double> times_s, std::span<const State> states, std::size_t row,
               std::size_t row_count)
      : times_s_(times_s),
        states_(states),
        step_s_{times_s[row], times_s[row + 1]},
        first_row_(row),
        last_row_(row + 1) {
    add_row(row);
    add_row(row + 1);
    while (size_ < 2 * row_count && add_nearest_row()) {
    }
  }

  [[nodiscard]] Interval step_s() const { return step_s_; }

  /// Rows crowded together, as around a burn, would swing the curve across a long step, so a row
  /// is passed over unless it is a third of the step from those in use.
  bool add_nearest_row() {
    const double gap_s = step_s_.length() / 3;
    const auto before =
        std::ranges::upper_bound(times_s_.first(first_row_), times_s_[first_row_] - gap_s);
    const auto after =
        std::ranges::lower_bound(times_s_.subspan(last_row_ + 1), times_s_[last_row_] + gap_s);
    const auto rows_before = static_cast<std::size_t>(std::to_address(before) - times_s_.data());
    const auto row_after = static_cast<std::size_t>(std::to_address(after) - times_s_.data());
    const double back_s = rows_before > 0 ? step_s_.low - times_s_[rows_before - 1] : infinity;
    const double ahead_s =
        row_after < times_s_.size() ? times_s_[row_after] - step_s_.high : infinity;
    if (std::min(back_s, ahead_s) == infinity) return false;
    add_row(back_s <= ahead_s ? (first_row_ = rows_before - 1) : (last_row_ = row_after));
    return true;
  }

  [[nodiscard]] State at(double time_s) const {
    State state{coefficients_[size_ - 1], {}};
    for (std::size_t k = size_ - 1; k-- > 0;) {
      const double elapsed_s = time_s - knots_s_[k];
      state.velocity_km_s = elapsed_s * state.velocity_km_s + state.position_km;
      state.position_km = elapsed_s * state.position_km + coefficients_[k];
    }
    return state;
  }

  /// What the last row taken in adds to the position.
  [[nodiscard]] Vec3 last_row_share_km(double time_s) const {
    HermiteCurve without = *this;
    without.size_ -= 2;
    return at(time_s).position_km - without.at(time_s).position_km;
  }

 private:
  static constexpr std::size_t capacity = 2 * (rows_per_curve + 1);

  /// Each row is a double knot, whose first divided difference is the velocity.
  void add_row(std::size_t row) {
    for (const bool repeated : {false, true}) {
      knots_s_[size_] = times_s_[row];
      Vec3 difference = states_[row].position_km;
      for (std::size_t k = 0; k < size_; ++k) {
        const Vec3 next = repeated && k == 0 ? states_[row].velocity_km_s
                                             : (difference - diagonal_[k]) /
                                                   (knots_s_[size_] - knots_s_[size_ - 1 - k]);
        diagonal_[k] = difference;
        difference = next;
      }
      diagonal_[size_] = coefficients_[size_] = difference;
      ++size_;
    }
  }

  std::span<const double> times_s_;
  std::span<const State> states_;
  Interval step_s_;
  std::size_t first_row_;
  std::size_t last_row_;
  std::size_t size_ = 0;
  std::array<double, capacity> knots_s_{};
  std::array<Vec3, capacity> coefficients_;
  std::array<Vec3, capacity> diagonal_;  ///< the divided differences that end at the last knot
};

/// Two rows give only a cubic, whose error on a circular orbit is r (turn)^4 / 384.
double cubic_error_km(const State& state, double step_s) {
  const double radius_km = norm(state.position_km);
  return radius_km * std::pow(norm(state.velocity_km_s) * step_s / radius_km, 4) / 384;
}

}  // namespace

TabulatedTrajectory::TabulatedTrajectory(std::vector<double> times_s, std::vector<State> states,
                                         Interval usable_s)
    : times_s_(std::move(times_s)), states_(std::move(states)) {
  if (times_s_.size() != states_.size() || states_.size() < 2) {
    throw std::invalid_argument("a table needs two rows or more, and one state per time");
  }
  for (std::size_t row = 0; row < states_.size(); ++row) {
    if (!std::isfinite(times_s_[row] + norm(states_[row].position_km) +
                       norm(states_[row].velocity_km_s))) {
      throw std::invalid_argument("row " + std::to_string(row) + " of a table is not finite");
    }
    if (row > 0 && times_s_[row] <= times_s_[row - 1]) {
      throw std::invalid_argument("row " + std::to_string(row) +
                                  " is not later than the one before");
    }
  }
  span_s_ = intersection(usable_s, {times_s_.front(), times_s_.back()});
}

std::size_t TabulatedTrajectory::row_before(double time_s) const {
  const auto next = std::upper_bound(times_s_.begin() + 1, times_s_.end() - 1, time_s);
  return static_cast<std::size_t>(next - times_s_.begin()) - 1;
}

void TabulatedTrajectory::evaluate(std::span<const double> times_s, std::span<Vec3> positions_km,
                                   std::span<Vec3> velocities_km_s) const {
  std::optional<HermiteCurve> curve;
  for (std::size_t k = 0; k < times_s.size(); ++k) {
    if (!curve || !curve->step_s().contains(times_s[k])) {
      curve.emplace(times_s_, states_, row_before(times_s[k]), rows_per_curve);
    }
    const State state = curve->at(times_s[k]);
    positions_km[k] = state.position_km;
    if (!velocities_km_s.empty()) velocities_km_s[k] = state.velocity_km_s;
  }
}

double TabulatedTrajectory::next_joint_s(double time_s) const {
  const auto next = std::ranges::upper_bound(times_s_, time_s);
  return next == times_s_.end() ? infinity : *next;
}

TabulatedTrajectory::Error TabulatedTrajectory::interpolation_error(Interval during_s) const {
  Error worst;
  const Interval used_s = intersection(during_s, span_s_);
  if (used_s.empty()) return worst;
  for (std::size_t row = row_before(used_s.low);
       row + 1 < times_s_.size() && times_s_[row] < used_s.high; ++row) {
    HermiteCurve curve(times_s_, states_, row, 2);
    const double middle_s = curve.step_s().middle();
    double size_km = cubic_error_km(states_[row], curve.step_s().length());
    for (std::size_t rows = 2; rows <= rows_per_curve && curve.add_nearest_row(); ++rows) {
      size_km = norm(curve.last_row_share_km(middle_s));
    }
    if (size_km > worst.size_km) worst = {size_km, middle_s};
  }
  return worst;
}

}  // namespace orbitrisk
