#include "screening/distance_profile.hpp"

#include "screening/sampling.hpp"
#include "screening/timeline.hpp"
#include "support/polynomial.hpp"

namespace orbitrisk {
namespace {

using chebyshev::order;
using chebyshev::Series;

constexpr double resolution_km = 1e-6;
/// Halving stops here. Only a jump in a trajectory, or noise, keeps a fit poor for this long.
constexpr double shortest_piece_s = 0.01;

/// Half the derivative of the squared distance.
std::array<double, 2 * order - 2> closing_polynomial(const Series<Vec3>& offset) {
  const auto rate = derivative(offset);
  std::array<double, 2 * order - 2> product{};
  for (std::size_t i = 0; i < offset.size(); ++i) {
    for (std::size_t j = 0; j < rate.size(); ++j) product[i + j] += dot(offset[i], rate[j]);
  }
  return product;
}

double least_distance_bound_km(const Series<Vec3>& fit) {
  const double when = std::clamp(-dot(fit[0], fit[1]) / (dot(fit[1], fit[1]) + 1e-300), -1.0, 1.0);
  return norm(fit[0] + when * fit[1]) - chebyshev::bound_from(2, fit) - chebyshev::fit_error(fit);
}

// NOLINTNEXTLINE(misc-no-recursion): at most 14 deep, from a step to the shortest piece
void extend_smoothly(DistanceProfile& profile, const Trajectory& a, const Trajectory& b,
                     Interval piece_s, double reach_km) {
  const Series<double> times_s = chebyshev::nodes_in(piece_s);
  const Series<Vec3> a_km = sample_km(a, times_s);
  Series<Vec3> offsets_km = sample_km(b, times_s);
  for (std::size_t node = 0; node < order; ++node) offsets_km[node] = offsets_km[node] - a_km[node];
  const Series<Vec3> fit = chebyshev::product(chebyshev::fitting, offsets_km);

  append(profile, {piece_s.low, norm(offsets_km.front())});
  if (least_distance_bound_km(fit) <= reach_km) {
    if (chebyshev::bound_from(order - 2, fit) <= 0.25 * resolution_km) {
      const Series<Vec3> offset = chebyshev::product(chebyshev::to_powers, fit);
      for (const double x : sign_changes(closing_polynomial(offset))) {
        append(profile, {piece_s.at(x), norm(horner(offset, x))});
      }
    } else if (piece_s.length() > shortest_piece_s) {
      extend_smoothly(profile, a, b, {piece_s.low, piece_s.middle()}, reach_km);
      extend_smoothly(profile, a, b, {piece_s.middle(), piece_s.high}, reach_km);
    } else {
      // No polynomial holds here. The chords between the samples are within centimetres.
      for (std::size_t node = 0; node + 1 < order; ++node) {
        const Vec3 chord = offsets_km[node + 1] - offsets_km[node];
        const double share =
            std::clamp(-dot(offsets_km[node], chord) / (dot(chord, chord) + 1e-300), 0.0, 1.0);
        const double time_s = std::lerp(times_s[node], times_s[node + 1], share);
        append(profile,
               {time_s, norm(b.state_at(time_s).position_km - a.state_at(time_s).position_km)});
      }
    }
  }
  append(profile, {piece_s.high, norm(offsets_km.back())});
}

}  // namespace

void append(DistanceProfile& profile, DistanceSample sample) {
  if (profile.size() >= 2) {
    const double before_km = profile[profile.size() - 2].distance_km;
    const double last_km = profile.back().distance_km;
    if ((last_km - before_km) * (sample.distance_km - last_km) >= 0) profile.pop_back();
  }
  profile.push_back(sample);
}

void extend(DistanceProfile& profile, const Trajectory& a, const Trajectory& b, Interval during_s,
            double reach_km) {
  const auto next_joint_s = [&](double time_s) {
    return std::min(a.next_joint_s(time_s), b.next_joint_s(time_s));
  };
  for_each_smooth_piece(during_s, next_joint_s, [&](Interval piece_s) {
    extend_smoothly(profile, a, b, piece_s, reach_km);
  });
}

std::vector<DistanceSample> minima_of(const DistanceProfile& profile) {
  std::vector<DistanceSample> minima;
  bool falling = true;
  DistanceSample extreme = profile.front();
  for (const DistanceSample& sample : profile) {
    const double rise_km = sample.distance_km - extreme.distance_km;
    const double onward_km = falling ? -rise_km : rise_km;
    if (onward_km < -resolution_km) {
      if (falling) minima.push_back(extreme);
      falling = !falling;
      extreme = sample;
    } else if (onward_km > 0) {
      extreme = sample;
    }
  }
  if (falling) minima.push_back(extreme);
  return minima;
}

}  // namespace orbitrisk
