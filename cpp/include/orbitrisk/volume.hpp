// A region around an object, on its radial, in-track and cross-track axes.
#pragma once

#include <cstdint>

#include "orbitrisk/geometry.hpp"

namespace orbitrisk {

class Volume {
 public:
  enum class Shape : std::uint8_t { ellipsoid, puck, box };

  /// Sizes are half-sizes. Each throws std::invalid_argument unless they are positive and finite.
  static Volume sphere(double radius_km) { return ellipsoid({radius_km, radius_km, radius_km}); }
  static Volume puck(double radial_km, double radius_km) {
    return {Shape::puck, {radial_km, radius_km, radius_km}};
  }
  static Volume box(Vec3 half_sizes_km) { return {Shape::box, half_sizes_km}; }
  static Volume ellipsoid(Vec3 half_sizes_km) { return {Shape::ellipsoid, half_sizes_km}; }

  [[nodiscard]] bool contains(Vec3 offset_rtn_km) const;
  /// The distance from the centre to the farthest point.
  [[nodiscard]] double reach_km() const;
  [[nodiscard]] Vec3 half_sizes_km() const { return half_sizes_km_; }
  [[nodiscard]] Shape shape() const { return shape_; }
  [[nodiscard]] bool is_sphere() const {
    return shape_ == Shape::ellipsoid && half_sizes_km_.x == half_sizes_km_.y &&
           half_sizes_km_.x == half_sizes_km_.z;
  }

  /// The section with the vertical plane normal to a horizontal direction, which is given in
  /// radians from the in-track axis. It is an ellipse or a rectangle, as high as the volume.
  [[nodiscard]] double section_half_width_km(double direction) const;
  [[nodiscard]] bool has_round_section() const { return shape_ == Shape::ellipsoid; }

 private:
  Volume(Shape shape, Vec3 half_sizes_km);

  Shape shape_;
  Vec3 half_sizes_km_;
};

}  // namespace orbitrisk
