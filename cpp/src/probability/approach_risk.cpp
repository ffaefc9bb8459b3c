// From two states and their covariances to the encounter plane, and on to Pc.
#include <algorithm>
#include <cmath>

#include "orbitrisk/probability.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

constexpr double thinnest_sigma_radii = 1e-4;  // NASA's floor

struct PlaneCovariance {
  double xx = 0;
  double xy = 0;
  double yy = 0;

  void add(const UncertainState& object, Vec3 x_axis, Vec3 y_axis) {
    if (!object.covariance_km2) return;
    const RtnCovariance& c = *object.covariance_km2;
    const auto form = [&](Vec3 a, Vec3 b) {
      const auto row = [&](std::size_t i) { return dot({c[i][0], c[i][1], c[i][2]}, b); };
      return dot(a, {row(0), row(1), row(2)});
    };
    const RtnAxes axes(object.state);
    const Vec3 x = axes.components_of(x_axis);
    const Vec3 y = axes.components_of(y_axis);
    xx += form(x, x);
    xy += form(x, y);
    yy += form(y, y);
  }
};

}  // namespace

ApproachRisk approach_risk(const Approach& approach) {
  const auto& [primary, secondary, radius_km] = approach;
  const Vec3 miss_km = secondary.state.position_km - primary.state.position_km;
  const double distance_km = norm(miss_km);
  if (!primary.covariance_km2 && !secondary.covariance_km2) {
    return {.pc = std::nullopt, .pc_max = maximum_pc({distance_km, 0, 1, 1, radius_km}).pc};
  }

  // x is along the miss, and y is normal to the velocity too.
  const Vec3 velocity = secondary.state.velocity_km_s - primary.state.velocity_km_s;
  const Vec3 x_axis = distance_km > 0
                          ? unit(miss_km)
                          : any_normal(norm(velocity) > 0 ? unit(velocity) : Vec3{0, 0, 1});
  const Vec3 normal = cross(velocity, x_axis);
  const Vec3 y_axis = norm(normal) > 0 ? unit(normal) : any_normal(x_axis);
  PlaneCovariance plane;
  plane.add(primary, x_axis, y_axis);
  plane.add(secondary, x_axis, y_axis);

  const double major_angle = 0.5 * std::atan2(2 * plane.xy, plane.xx - plane.yy);
  const double mean = 0.5 * (plane.xx + plane.yy);
  const double spread = std::hypot(0.5 * (plane.xx - plane.yy), plane.xy);
  const double floor = std::pow(thinnest_sigma_radii * radius_km, 2);
  PlaneEncounter encounter{.miss_x = distance_km * std::cos(major_angle),
                           .miss_y = -distance_km * std::sin(major_angle),
                           .sigma_x = std::sqrt(std::max(mean + spread, floor)),
                           .sigma_y = std::sqrt(std::max(mean - spread, floor)),
                           .radius = radius_km};
  if (!primary.covariance_km2 || !secondary.covariance_km2) {
    encounter = with_worst_circular_error(encounter);
  }
  const double pc = pc_foster(encounter);
  return {.pc = pc,
          .pc_max = std::max(pc, maximum_pc(encounter).pc),
          .repaired = mean - spread < floor};
}

std::vector<ApproachRisk> approach_risks(std::size_t count,
                                         const std::function<Approach(std::size_t)>& approach_of,
                                         const Execution& execution) {
  std::vector<ApproachRisk> risks(count);
  parallel_for_each(count, 256, execution,
                    [&](std::size_t row) { risks[row] = approach_risk(approach_of(row)); });
  return risks;
}

}  // namespace orbitrisk
