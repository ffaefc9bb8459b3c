// Three-vectors of any kind of number: doubles, duals or lanes.
#pragma once

#include "orbitrisk/geometry.hpp"

namespace orbitrisk {

template <class T>
struct VectorOf {
  T x;
  T y;
  T z;

  friend VectorOf operator+(const VectorOf& a, const VectorOf& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
  }
  friend VectorOf operator-(const VectorOf& a, const VectorOf& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
  }
  friend VectorOf operator*(const T& scale, const VectorOf& a) {
    return {scale * a.x, scale * a.y, scale * a.z};
  }
  friend T dot(const VectorOf& a, const VectorOf& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend VectorOf cross(const VectorOf& a, const VectorOf& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  /// The vector that has these as its components on the axes.
  [[nodiscard]] VectorOf out_of(const RtnAxes& axes) const {
    const auto along = [&](double Vec3::* axis) {
      return axes.radial.*axis * x + axes.in_track.*axis * y + axes.cross_track.*axis * z;
    };
    return {along(&Vec3::x), along(&Vec3::y), along(&Vec3::z)};
  }
};

inline Vec3 plain(const VectorOf<double>& a) { return {a.x, a.y, a.z}; }

}  // namespace orbitrisk
