#include <numbers>

#include "check.hpp"
#include "fixtures.hpp"
#include "orbitrisk/assessment.hpp"
#include "probability/uncertain_orbit.hpp"
#include "support/matrix3.hpp"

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

TEST(the_kernel_agrees_with_the_scalar_code) {
  Random random(4);
  std::array<std::vector<double>, 5> fields;
  for (int row = 0; row < 3001; ++row) {
    const std::array sigmas{std::exp(random(-5, 12)), std::exp(random(-5, 12))};
    const std::array values{random(-9, 9) * sigmas[0], random(-1, 1) + random(-9, 9) * sigmas[1],
                            sigmas[0], sigmas[1], 1.0};
    for (std::size_t k = 0; k < 5; ++k) fields[k].push_back(values[k]);
  }
  const PlaneColumns columns{fields[0], fields[1], fields[2], fields[3], fields[4]};
  for (const Region region : {Region::circle, Region::square}) {
    std::vector<double> log_pcs(3001);
    std::vector<MaximumPc> maxima(3001);
    log_pc_foster(columns, region, log_pcs, {2, {}});
    maximum_pc(columns, region, maxima, {2, {}});
    for (std::size_t row = 0; row < log_pcs.size(); ++row) {
      const PlaneEncounter one{fields[0][row], fields[1][row], fields[2][row], fields[3][row], 1};
      check_near(log_pcs[row], log_pc_foster(one, region), 1e-11);
      check_near(maxima[row].pc / maximum_pc(one, region).pc, 1, 1e-7);
    }
  }
}

TEST(the_written_out_partials_are_those_of_the_duals) {
  const Equinoctial<double> values{9e-4, 0.3, -0.4, 0.05, -0.1, 1.2};
  Equinoctial<Dual> elements;
  for (std::size_t k = 0; k < 6; ++k) {
    elements[k] = values[k];
    elements[k].partials[k] = 1;
  }
  const KeplerOrbit<Dual> orbit(elements, RtnAxes({{1, 0, 0}, {0, 1, 0}}));
  const auto angle = orbit.angle_at(777);
  const auto [x, y, z] = orbit.position_km(angle);
  const PositionPartials written = position_partials(values, 777);
  const Equinoctial<Dual> back =
      equinoctial_of(orbit.position_km(orbit.angle_at(0)), orbit.velocity_km_s(orbit.angle_at(0)));
  for (std::size_t k = 0; k < 6; ++k) {
    const Vec3 expected{x.partials[k], y.partials[k], z.partials[k]};
    check_near(norm(written.by_element[k] - expected) / norm(expected), 0, 1e-12);
    check_near(back[k].value, values[k], 1e-12);
  }
}

TEST(a_thin_matrix_keeps_its_small_eigenvalue) {
  const RtnAxes axes({{1, 2, 3}, {-2, 0.5, 1}});
  Matrix3 matrix{};
  matrix.add_outer(1e-3 * axes.radial, axes.radial);
  matrix.add_outer(1e5 * axes.in_track, axes.in_track);
  matrix.add_outer(2 * axes.cross_track, axes.cross_track);
  auto values = Eigen3(matrix).values;
  std::ranges::sort(values);
  check_near(values[0], 1e-3, 1e-10);
  check_near(values[1], 2, 1e-10);
}

TEST(the_three_methods_agree_and_ignore_the_thread_count) {
  const RtnCovariance covariance{{{1e-4},
                                  {0, 1e-2},
                                  {0, 0, 4e-4},
                                  {0, 0, 0, 1e-8},
                                  {0, 0, 0, 0, 1e-10},
                                  {0, 0, 0, 0, 0, 1e-10}}};
  for (const double crossing_km_s : {1.0, 1e-4}) {
    const Approach approach{{{{7000, 0, 0}, {0, 7.5, 0}}, covariance},
                            {{{7000.01, 0, 0}, {0, 7.5, crossing_km_s}}, covariance},
                            0.01};
    const auto by = [&](PcMethod method, int threads) {
      PcOptions options;
      options.method = method;
      options.relative_error = 0.02;
      return estimate_pc(approach, options, {threads, {}}).value_or(PcEstimate{}).pc;
    };
    const double counted = by(PcMethod::monte_carlo, 1);
    check(counted == by(PcMethod::monte_carlo, 3));
    for (const PcMethod method : {PcMethod::best, PcMethod::sampled}) {
      const double pc = by(method, 1);
      check_near(pc / counted, 1, 0.1);
      check(pc == by(method, 3));
    }
  }
}

TEST(a_fault_or_a_doubt_is_never_green) {
  const RtnCovariance sound{{{1e-4}, {0, 1e-2}, {0, 0, 4e-4}}};
  std::vector<Conjunction> conjunctions(
      6, {{{{{7000, 0, 0}, {0, 7.5, 0}}, sound}, {{{7000.12, 0, 0}, {0, 0, 7.5}}, sound}, 0.01}});
  conjunctions[1].sources[1] = ErrorSource::stand_in;
  conjunctions[2].worst_radius_km = 0.08;
  conjunctions[3].stated_radius_km = 0.12;
  conjunctions[4].approach.secondary.covariance = {{{{1e-4}, {0, -1e-2}, {0, 0, 4e-4}}}};
  conjunctions[5].approach.primary.covariance.reset();
  const auto found = assess(6, [&](std::size_t row) { return conjunctions[row]; }, {}, {2, {}});
  const std::array levels{Level::green, Level::unknown, Level::unknown,
                          Level::red,   Level::red,     Level::red};
  check(std::ranges::equal(found, levels, {}, &Assessment::level));
  check(found[4].faults[1] == CovarianceFault::invalid);
  check_near(found[4].pc, found[1].pc_max, 0);
}

TEST(a_lead_on_a_circular_orbit_stays_a_lead) {
  const double rate = std::sqrt(earth_mu_km3_s2 / std::pow(7000, 3));
  const auto at = [&](double time_s, double variance) {
    const Vec3 up{std::cos(rate * time_s), std::sin(rate * time_s), 0};
    RtnCovariance lead{{{1e-12}, {0, variance}, {0, 0, 1e-12}}};
    lead[3][3] = rate * rate * variance;
    lead[1][3] = lead[3][1] = -rate * variance;
    return UncertainState{{7000 * up, 7000 * rate * cross({0, 0, 1}, up)}, lead};
  };
  const auto between = covariance_between(at(0, 100), at(600, 200), at(150, 0).state, 150, 450);
  check_near(between.value_or(RtnCovariance{})[1][1], 125, 1e-5);
  check_near(between.value_or(RtnCovariance{{{1}}})[0][0], 0, 1e-9);
}

}  // namespace
}  // namespace orbitrisk::testing
