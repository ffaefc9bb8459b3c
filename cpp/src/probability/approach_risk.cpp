// From two states and their covariances to the encounter plane, and on to Foster's integral.
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "probability/encounter_plane.hpp"
#include "probability/foster_kernel.hpp"
#include "support/maximize.hpp"
#include "support/parallel.hpp"

namespace orbitrisk {
namespace {

void add_covariance(PlaneGaussian& plane, const UncertainState& object, Vec3 x_axis, Vec3 y_axis) {
  if (!object.covariance) return;
  const RtnCovariance& c = *object.covariance;
  const auto form = [&](Vec3 a, Vec3 b) {
    const auto row = [&](std::size_t i) { return dot({c[i][0], c[i][1], c[i][2]}, b); };
    return dot(a, {row(0), row(1), row(2)});
  };
  const RtnAxes axes(object.state);
  const Vec3 x = axes.components_of(x_axis);
  const Vec3 y = axes.components_of(y_axis);
  plane.xx += form(x, x);
  plane.xy += form(x, y);
  plane.yy += form(y, y);
}

/// On axes near the principal ones, where a thin error's minor variance is no small difference.
PlaneGaussian project(const Approach& approach, bool keep_distance) {
  const Vec3 offset_km = approach.secondary.state.position_km - approach.primary.state.position_km;
  const Vec3 velocity =
      approach.secondary.state.velocity_km_s - approach.primary.state.velocity_km_s;
  const bool moving = norm(velocity) > 0;
  const Vec3 along = moving ? unit(velocity) : Vec3{0, 0, 1};
  const Vec3 miss_km = keep_distance || !moving ? offset_km : cross(along, cross(offset_km, along));
  const Vec3 x_axis = norm(miss_km) > 0 ? unit(miss_km) : any_normal(along);
  const Vec3 normal = cross(along, x_axis);
  const Vec3 y_axis = norm(normal) > 0 ? unit(normal) : any_normal(x_axis);
  const auto turned_by = [&](double angle) {
    const double cos = std::cos(angle);
    const double sin = std::sin(angle);
    PlaneGaussian plane{.x = cos * norm(miss_km), .y = -sin * norm(miss_km)};
    for (const UncertainState* object : {&approach.primary, &approach.secondary}) {
      add_covariance(plane, *object, cos * x_axis + sin * y_axis, cos * y_axis - sin * x_axis);
    }
    return plane;
  };
  return turned_by(turned_by(0).major_angle());
}

PlaneEncounter with_worst_error(const PlaneGaussian& known, double radius, PlaneOptions options) {
  const double miss_angle = std::atan2(known.y, known.x);
  const auto widened = [&](double log_sigma) {
    PlaneGaussian wider = known;
    const double x = std::exp(log_sigma) * std::cos(miss_angle);
    const double y = std::exp(log_sigma) * std::sin(miss_angle);
    wider.add_error(x, y);
    if (options.worst_error == WorstError::circular) wider.add_error(-y, x);
    return wider.principal(radius);
  };
  const auto log_pc = [&](double log_sigma) {
    return log_pc_foster(widened(log_sigma), options.region);
  };

  // Each axis can bring its own peak, so the sizes are scanned first. None beyond the miss helps.
  constexpr double step = 0.5;
  const double largest = std::log(std::hypot(known.x, known.y) + radius);
  Peak best{largest, log_pc(largest)};
  for (int k = 1; k < 30; ++k) {
    const Peak trial{largest - k * step, log_pc(largest - k * step)};
    if (trial.value > best.value) best = trial;
  }
  best = maximize(log_pc, best.x, step, 1e-5);
  const PlaneEncounter unchanged = known.principal(radius);
  return best.value > log_pc_foster(unchanged, options.region) ? widened(best.x) : unchanged;
}

int covariance_count(const Approach& approach) {
  return (approach.primary.covariance ? 1 : 0) + (approach.secondary.covariance ? 1 : 0);
}

}  // namespace

std::vector<ApproachRisk> approach_risks(std::size_t count,
                                         const std::function<Approach(std::size_t)>& approach_of,
                                         PlaneOptions options, const Execution& execution) {
  std::vector<ApproachRisk> risks(count);
  const std::size_t blocks = (count + PlaneBlock::capacity - 1) / PlaneBlock::capacity;
  parallel_for(blocks, execution, [&](std::size_t index, const Worker&) {
    const std::size_t first = index * PlaneBlock::capacity;
    const auto part =
        std::span(risks).subspan(first, std::min(PlaneBlock::capacity, count - first));
    PlaneBlock block;
    std::array<bool, PlaneBlock::capacity> size_unknown{};
    for (std::size_t row = 0; row < part.size(); ++row) {
      const Approach approach = approach_of(first + row);
      const double radius = approach.radius_km;
      if (!(radius > 0)) throw std::invalid_argument("the radius of an approach must be positive");
      const PlaneGaussian plane = project(approach, options.keep_distance);
      const int known = covariance_count(approach);
      size_unknown[row] = known == 0;
      part[row].repaired = known > 0 && plane.too_thin(radius);
      part[row].plane =
          known == 1 ? with_worst_error(plane, radius, options) : plane.principal(radius);
      if (known == 0) part[row].plane.sigma_x = part[row].plane.sigma_y = plane.x + radius;
      block.add(part[row].plane);
    }

    const auto log_pcs = foster_block(block, options.region, true);
    std::array<MaximumPc, PlaneBlock::capacity> maxima;
    maximum_block(block, options.region, maxima);
    for (std::size_t row = 0; row < part.size(); ++row) {
      ApproachRisk& risk = part[row];
      risk.log_pc = size_unknown[row] ? std::log(maxima[row].pc) : log_pcs[row];
      risk.maximum = {std::max(maxima[row].pc, std::exp(risk.log_pc)), maxima[row].sigma_scale};
      if (size_unknown[row]) {
        risk.plane.sigma_x *=
            std::max(std::exchange(risk.maximum.sigma_scale, 1), thinnest_sigma_radii);
        risk.plane.sigma_y = risk.plane.sigma_x;
      }
    }
  });
  return risks;
}

}  // namespace orbitrisk
