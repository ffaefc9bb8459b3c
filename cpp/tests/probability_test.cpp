#include "orbitrisk/probability.hpp"

#include <numbers>

#include "check.hpp"

namespace orbitrisk::testing {
namespace {

TEST(a_centred_circular_error_has_a_closed_form) {
  for (const double sigma : {1e-3, 0.05, 0.3, 1.0, 1e3, 1e6}) {
    check_near(pc_foster({0, 0, sigma, sigma, 1}) / -std::expm1(-0.5 / (sigma * sigma)), 1, 1e-12);
  }
}

TEST(a_thin_error_is_a_band_on_one_chord) {
  const double half_chord = 0.8;
  const double expected = 0.5 * (std::erfc((3 - half_chord) / 2 / std::numbers::sqrt2) -
                                 std::erfc((3 + half_chord) / 2 / std::numbers::sqrt2));
  check_near(pc_foster({0.6, 3, 1e-6, 2, 1}) / expected, 1, 1e-9);
}

TEST(the_maximum_for_a_small_disk_has_a_closed_form) {
  const MaximumPc maximum = maximum_pc({3000, 4000, 1, 1, 1});
  check_near(maximum.pc * std::numbers::e * 5000 * 5000, 1, 1e-6);
  check_near(maximum.sigma_scale * std::numbers::sqrt2, 5000, 0.1);
}

}  // namespace
}  // namespace orbitrisk::testing
