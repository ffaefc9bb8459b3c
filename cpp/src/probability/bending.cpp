#include "probability/bending.hpp"

#include "probability/approach_plane.hpp"
#include "probability/uncertain_orbit.hpp"

namespace orbitrisk {
namespace {

/// Twelve normals lie beyond this with a probability under 1e-15.
constexpr double hopeless_sigmas = 10;
/// The collisions that matter lie within this of the most likely one.
constexpr double spread_sigmas = 2;
/// Of the logarithm of Pc. The terms below never all peak together, so Pc moves by far less.
constexpr double allowed_change = 0.05;

std::array<const UncertainState*, 2> objects_of(const Conjunction& conjunction) {
  return {&conjunction.approach.primary, &conjunction.approach.secondary};
}

Vec3 combined_covariance_times(const Approach& approach, Vec3 vector) {
  return covariance_times(approach.primary, vector) + covariance_times(approach.secondary, vector);
}

double sigma_along_km(const Approach& approach, Vec3 direction) {
  return std::sqrt(std::max(dot(direction, combined_covariance_times(approach, direction)), 0.0));
}

double root_trace(const RtnCovariance& c, std::size_t first) {
  return std::sqrt(c[first][first] + c[first + 1][first + 1] + c[first + 2][first + 2]);
}

/// For draws within `spread` sigmas of the one whose error is the covariance times the gradient,
/// which itself lies `own_sigmas` out.
double bend_km(const Conjunction& conjunction, Vec3 gradient, double own_sigmas, double spread) {
  const Approach& approach = conjunction.approach;
  const double speed_km_s = norm(relative_velocity_km_s(approach));
  if (!(speed_km_s > 0)) return infinity;
  const Vec3 along = relative_velocity_km_s(approach) / speed_km_s;
  const double shift_s = (std::abs(dot(along, offset_km(approach))) +
                          std::abs(dot(along, combined_covariance_times(approach, gradient))) +
                          spread * sigma_along_km(approach, along) + approach.radius_km) /
                         speed_km_s;

  double bend = 0;
  for (std::size_t k = 0; k < 2; ++k) {
    const UncertainState& object = *objects_of(conjunction)[k];
    if (!object.covariance) continue;
    const double radius_km = norm(object.state.position_km);
    const double turn_rad_s = std::sqrt(earth_mu_km3_s2 / (radius_km * radius_km * radius_km));
    const double sigma_km = root_trace(*object.covariance, 0);
    const double moved_km = norm(covariance_times(object, gradient)) + spread * sigma_km;
    // The tide on the offset, while the collision comes earlier or later than the states' time.
    bend += std::pow(turn_rad_s * shift_s, 2) * (moved_km + norm(offset_km(approach)));
    if (conjunction.sources[k] == ErrorSource::assumed) continue;
    // An error in the elements curves with the orbit, and one in velocity acts for that time.
    const double speed_sigma_km_s =
        std::max(root_trace(*object.covariance, 3), turn_rad_s * sigma_km);
    const double speed_error_km_s = (own_sigmas + spread) * speed_sigma_km_s;
    const double swing_km = std::max(moved_km, speed_error_km_s / turn_rad_s);
    bend += swing_km * swing_km / radius_km + speed_error_km_s * shift_s;
  }
  return bend;
}

/// The combined covariance in the plane, inverted, times the miss.
Vec3 miss_gradient(const Approach& approach, Vec3 along, Vec3 miss_km) {
  const Vec3 x = any_normal(along);
  const Vec3 y = cross(along, x);
  const Vec3 along_x = combined_covariance_times(approach, x);
  const double xx = dot(x, along_x);
  const double xy = dot(y, along_x);
  const double yy = dot(y, combined_covariance_times(approach, y));
  return ((yy * dot(miss_km, x) - xy * dot(miss_km, y)) * x +
          (xx * dot(miss_km, y) - xy * dot(miss_km, x)) * y) /
         (xx * yy - xy * xy);
}

}  // namespace

double bend_within_km(const Conjunction& conjunction, double sigmas) {
  return bend_km(conjunction, {}, 0, sigmas);
}

bool foster_holds(const Conjunction& conjunction, const PlaneEncounter& plane) {
  const Approach& approach = conjunction.approach;
  const Vec3 velocity_km_s = relative_velocity_km_s(approach);
  if (norm(velocity_km_s) < fast_pass_km_s || approach.counted_s) return false;
  const Vec3 along = unit(velocity_km_s);
  const Vec3 miss_km = miss_of(approach, false);
  const Vec3 gradient = miss_gradient(approach, along, miss_km);
  const double sigmas = std::hypot(plane.miss_x / plane.sigma_x, plane.miss_y / plane.sigma_y);
  if (bend_km(conjunction, gradient, sigmas, spread_sigmas) * (sigmas + spread_sigmas) <
      allowed_change * plane.sigma_y) {
    return true;
  }
  const double reach_km = approach.radius_km + bend_within_km(conjunction, hopeless_sigmas);
  return std::ranges::any_of(std::array{miss_km, gradient}, [&](Vec3 towards) {
    const Vec3 direction = unit(towards);
    return dot(direction, miss_km) - reach_km >
           hopeless_sigmas * sigma_along_km(approach, direction);
  });
}

}  // namespace orbitrisk
