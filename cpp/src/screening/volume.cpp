#include "orbitrisk/volume.hpp"

#include <stdexcept>

namespace orbitrisk {

Volume::Volume(Shape shape, Vec3 half_sizes_km) : shape_(shape), half_sizes_km_(half_sizes_km) {
  for (const double size : {half_sizes_km.x, half_sizes_km.y, half_sizes_km.z}) {
    if (!(size > 0 && size < infinity)) {
      throw std::invalid_argument("the half-sizes of a volume must be positive and finite");
    }
  }
}

bool Volume::contains(Vec3 offset_rtn_km) const {
  const double radial = std::abs(offset_rtn_km.x) / half_sizes_km_.x;
  const double in_track = std::abs(offset_rtn_km.y) / half_sizes_km_.y;
  const double cross_track = std::abs(offset_rtn_km.z) / half_sizes_km_.z;
  if (shape_ == Shape::box) return std::max({radial, in_track, cross_track}) <= 1;
  if (shape_ == Shape::puck) return radial <= 1 && std::hypot(in_track, cross_track) <= 1;
  return norm({radial, in_track, cross_track}) <= 1;
}

double Volume::section_half_width_km(double direction) const {
  if (shape_ == Shape::puck) return half_sizes_km_.y;
  const double in_track = std::abs(std::sin(direction)) / half_sizes_km_.y;
  const double cross_track = std::abs(std::cos(direction)) / half_sizes_km_.z;
  return 1 / (shape_ == Shape::box ? std::max(in_track, cross_track)
                                   : std::hypot(in_track, cross_track));
}

double Volume::reach_km() const {
  const auto [radial, in_track, cross_track] = half_sizes_km_;
  if (shape_ == Shape::box) return norm(half_sizes_km_);
  if (shape_ == Shape::puck) return std::hypot(radial, in_track);
  return std::max({radial, in_track, cross_track});
}

}  // namespace orbitrisk
