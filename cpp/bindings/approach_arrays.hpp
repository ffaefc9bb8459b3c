// Arrays of states and covariances, as the core's approaches.
#pragma once

#include "bindings.hpp"
#include "orbitrisk/probability.hpp"

namespace orbitrisk::bindings {

/// From the 9 numbers of a position's covariance, or the 36 of a state's. One that starts with NaN
/// is missing.
inline std::optional<RtnCovariance> covariance_from(std::span<const double> terms) {
  const std::size_t side = terms.size() == 9 ? 3 : 6;
  if (terms.size() != side * side) throw py::value_error("a covariance is 3 x 3 or 6 x 6");
  if (std::isnan(terms[0])) return std::nullopt;
  RtnCovariance covariance{};
  for (std::size_t k = 0; k < terms.size(); ++k) covariance[k / side][k % side] = terms[k];
  return covariance;
}

/// States of shape (rows, 2, 6), and covariances of shape (rows, 2, 3, 3) or (rows, 2, 6, 6).
/// One row of covariances stands for all.
class ApproachArrays {
 public:
  ApproachArrays(const Array<double>& states, const Array<double>& covariances,
                 const Array<double>& radii_km)
      : states_(rows_of<std::array<State, 2>>(states, "states")),
        radii_km_(rows_of<double>(radii_km, "radii_km")),
        covariances_(covariances.data(), static_cast<std::size_t>(covariances.size())),
        terms_(covariances.ndim() == 4 && covariances.shape(3) == 3 ? 9 : 36),
        shared_(covariances_.size() == 2 * terms_) {
    if (radii_km_.size() != size() || !(shared_ || covariances_.size() == size() * 2 * terms_)) {
      throw py::value_error("states, covariances and radii_km need the same number of rows");
    }
  }

  [[nodiscard]] std::size_t size() const { return states_.size(); }
  Approach operator()(std::size_t row) const {
    return {object(row, 0), object(row, 1), radii_km_[row]};
  }

 private:
  [[nodiscard]] UncertainState object(std::size_t row, std::size_t which) const {
    const std::size_t first = ((shared_ ? 0 : 2 * row) + which) * terms_;
    return {states_[row][which], covariance_from(covariances_.subspan(first, terms_))};
  }

  std::span<const std::array<State, 2>> states_;
  std::span<const double> radii_km_;
  std::span<const double> covariances_;
  std::size_t terms_;
  bool shared_;
};

}  // namespace orbitrisk::bindings
