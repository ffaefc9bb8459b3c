// Integrates a batch of bodies from end to end, with one step size for them all.
#pragma once

#include <span>
#include <vector>

#include "ensemble/step_kernel.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {

/// A body's state after each step. The steps are short enough for TabulatedTrajectory.
struct Flight {
  std::vector<double> times_s;
  std::vector<State> states;
  Ending ending;
};

class Integrator {
 public:
  /// Throws std::invalid_argument unless the tables cover the times from 0 to `stop_s`.
  Integrator(const Forces& forces, double stop_s);

  /// At most `batch_size` bodies, which start before `stop_s`.
  [[nodiscard]] std::vector<Flight> fly(std::span<const Body> bodies, double stop_s,
                                        const Worker& worker) const;

 private:
  [[nodiscard]] StageInstants instants(double time_s, double step_s) const;

  const Forces* forces_;
  Harmonics harmonics_;
};

/// Indices in order of energy: neighbours reach perigee together, and so want the same steps.
/// Throws std::invalid_argument if a body is not finite, or starts before time 0.
std::vector<std::size_t> batch_order(std::span<const Body> bodies, double mu_km3_s2);

}  // namespace orbitrisk
