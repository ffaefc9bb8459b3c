#include "support/matrix3.hpp"

#include <cstddef>
#include <utility>

namespace orbitrisk {

Eigen3::Eigen3(const Matrix3& symmetric)
    : values{symmetric.columns[0].x, symmetric.columns[1].y, symmetric.columns[2].z},
      vectors(Matrix3::diagonal(1).columns) {
  // Item k couples the two axes other than k.
  std::array coupling{symmetric.columns[1].z, symmetric.columns[0].z, symmetric.columns[0].y};
  for (std::size_t turn = 0, idle = 0; turn < 60 && idle < 3; ++turn) {
    const std::size_t k = turn % 3;
    const std::size_t p = (k + 1) % 3;
    const std::size_t q = (k + 2) % 3;
    if (coupling[k] * coupling[k] <= 1e-32 * std::abs(values[p] * values[q])) {
      ++idle;
      continue;
    }
    idle = 0;
    const double cotangent_2 = (values[q] - values[p]) / (2 * coupling[k]);
    const double tangent = std::copysign(1.0, cotangent_2) /
                           (std::abs(cotangent_2) + std::sqrt(1 + cotangent_2 * cotangent_2));
    const double cos = 1 / std::sqrt(1 + tangent * tangent);
    const double sin = tangent * cos;
    const auto rotate = [&](auto& a, auto& b) {
      b = sin * std::exchange(a, cos * a - sin * b) + cos * b;
    };
    values[p] -= tangent * coupling[k];
    values[q] += tangent * std::exchange(coupling[k], 0);
    rotate(coupling[q], coupling[p]);
    rotate(vectors[p], vectors[q]);
  }
}

Vec3 solve(const Matrix3& matrix, Vec3 b) {
  const auto& [u, v, w] = matrix.columns;
  std::array<std::array<double, 4>, 3> rows{
      {{u.x, v.x, w.x, b.x}, {u.y, v.y, w.y, b.y}, {u.z, v.z, w.z, b.z}}};
  for (std::size_t k = 0; k < 2; ++k) {
    for (std::size_t row = k + 1; row < 3; ++row) {
      if (std::abs(rows[row][k]) > std::abs(rows[k][k])) std::swap(rows[row], rows[k]);
    }
    for (std::size_t row = k + 1; row < 3; ++row) {
      const double factor = rows[row][k] / rows[k][k];
      for (std::size_t column = k; column < 4; ++column)
        rows[row][column] -= factor * rows[k][column];
    }
  }
  const double z = rows[2][3] / rows[2][2];
  const double y = (rows[1][3] - rows[1][2] * z) / rows[1][1];
  return {(rows[0][3] - rows[0][1] * y - rows[0][2] * z) / rows[0][0], y, z};
}

}  // namespace orbitrisk
