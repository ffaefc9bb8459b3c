// 3 x 3 matrices.
#pragma once

#include <array>

#include "orbitrisk/geometry.hpp"

namespace orbitrisk {

struct Matrix3 {
  std::array<Vec3, 3> columns;

  static Matrix3 diagonal(double value) {
    return {{{{value, 0, 0}, {0, value, 0}, {0, 0, value}}}};
  }

  /// Adds a times the transpose of b.
  void add_outer(Vec3 a, Vec3 b) {
    columns[0] += b.x * a;
    columns[1] += b.y * a;
    columns[2] += b.z * a;
  }
  [[nodiscard]] double determinant() const {
    return dot(columns[0], cross(columns[1], columns[2]));
  }
};

/// Of a symmetric matrix.
struct Eigen3 {
  std::array<double, 3> values;
  std::array<Vec3, 3> vectors;

  /// Jacobi's method, which keeps the small eigenvalues of a thin error accurate.
  explicit Eigen3(const Matrix3& symmetric);
};

/// The x with matrix x = b, by elimination with pivoting.
Vec3 solve(const Matrix3& matrix, Vec3 b);

}  // namespace orbitrisk
