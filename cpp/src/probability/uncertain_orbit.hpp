// An orbit whose equinoctial elements are Gaussian: mean + factor z, for six standard normals z.
#pragma once

#include <optional>
#include <span>

#include "orbitrisk/probability.hpp"
#include "orbits/kepler.hpp"

namespace orbitrisk {

using Matrix6 = std::array<std::array<double, 6>, 6>;

/// The elements of a state on its own axes, with their partials along the columns of `directions`.
Equinoctial<Dual> own_elements(const State& state, const Matrix6& directions);

Equinoctial<double> values_of(const Equinoctial<Dual>& elements);

bool has_velocity_part(const RtnCovariance& covariance);

struct UncertainOrbit {
  RtnAxes axes;
  Equinoctial<double> mean;
  Matrix6 factor;
  double speed_sigma_km_s = 0;  ///< of the velocity at a given place, so without the phase error
  bool indefinite = false;
  bool position_only = false;

  /// Nothing without a covariance, or off an ellipse. No sigma is left below `least_sigma_km`.
  static std::optional<UncertainOrbit> of(const UncertainState& object, double least_sigma_km);

  template <class T>
  [[nodiscard]] Equinoctial<T> elements_at(std::span<const T, 6> z) const {
    Equinoctial<T> elements;
    for (std::size_t i = 0; i < 6; ++i) {
      T change = factor[i][0] * z[0];
      for (std::size_t j = 1; j < 6; ++j) change += factor[i][j] * z[j];
      elements[i] = mean[i] + change;
    }
    return elements;
  }
};

}  // namespace orbitrisk
