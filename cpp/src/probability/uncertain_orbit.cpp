#include "probability/uncertain_orbit.hpp"

#include "support/matrix3.hpp"

namespace orbitrisk {
namespace {

/// A repair that changes a variance by less than this share is only rounding.
constexpr double notable_repair = 0.01;

Matrix3 block_of(const RtnCovariance& c, std::size_t row, std::size_t column) {
  Matrix3 block;
  for (std::size_t k = 0; k < 3; ++k)
    block.columns[k] = {c[row][column + k], c[row + 1][column + k], c[row + 2][column + k]};
  return block;
}

void set_part(Matrix6& matrix, std::size_t row, std::size_t column, Vec3 part) {
  matrix[row][column] = part.x;
  matrix[row + 1][column] = part.y;
  matrix[row + 2][column] = part.z;
}

/// A root of the covariance, position first. If the matrix is indefinite, as real ones often are,
/// the repair falls on the velocity, and the position keeps the error that the message states.
Matrix6 square_root(const RtnCovariance& covariance, const State& own, double least_sigma_km) {
  const Eigen3 position(block_of(covariance, 0, 0));
  const Matrix3 coupling = block_of(covariance, 3, 0);
  Matrix3 remainder = block_of(covariance, 3, 3);
  const double speed_sigma =
      std::sqrt(std::max(covariance[3][3] + covariance[4][4] + covariance[5][5], 0.0));
  const Vec3 gravity = (-earth_mu_km3_s2 / std::pow(norm(own.position_km), 3)) * own.position_km;

  Matrix6 root{};
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3 axis = position.vectors[k];
    const double sigma_km =
        std::sqrt(std::max(position.values[k], least_sigma_km * least_sigma_km));
    Vec3 velocity = (axis.x * coupling.columns[0] + axis.y * coupling.columns[1] +
                     axis.z * coupling.columns[2]) /
                    sigma_km;
    if (position.values[k] < least_sigma_km * least_sigma_km) velocity = {};
    if (norm(velocity) > speed_sigma) velocity = speed_sigma * unit(velocity);
    remainder.add_outer(-1 * velocity, velocity);
    if (!has_velocity_part(covariance)) {
      // An error along the track is then taken as a lead or lag on the same orbit.
      velocity =
          (sigma_km * dot(axis, own.velocity_km_s) / dot(own.velocity_km_s, own.velocity_km_s)) *
          gravity;
    }
    set_part(root, 0, k, sigma_km * axis);
    set_part(root, 3, k, velocity);
  }
  const Eigen3 rest(remainder);
  for (std::size_t k = 0; k < 3; ++k) {
    set_part(root, 3, 3 + k, std::sqrt(std::max(rest.values[k], 0.0)) * rest.vectors[k]);
  }
  return root;
}

double row_variance(const Matrix6& root, std::size_t row) {
  double sum = 0;
  for (const double term : root[row]) sum += term * term;
  return sum;
}

State on_own_axes(const State& state) {
  const RtnAxes axes(state);
  return {axes.components_of(state.position_km), axes.components_of(state.velocity_km_s)};
}

}  // namespace

bool has_velocity_part(const RtnCovariance& covariance) {
  return covariance[3][3] != 0 || covariance[4][4] != 0 || covariance[5][5] != 0;
}

Equinoctial<Dual> own_elements(const State& state, const Matrix6& directions) {
  const auto seeded = [&](Vec3 vector, std::size_t row) {
    return VectorOf<Dual>{{vector.x, directions[row]},
                          {vector.y, directions[row + 1]},
                          {vector.z, directions[row + 2]}};
  };
  const State own = on_own_axes(state);
  return equinoctial_of(seeded(own.position_km, 0), seeded(own.velocity_km_s, 3));
}

Equinoctial<double> values_of(const Equinoctial<Dual>& elements) {
  Equinoctial<double> values{};
  std::ranges::transform(elements, values.begin(), &Dual::value);
  return values;
}

std::optional<UncertainOrbit> UncertainOrbit::of(const UncertainState& object,
                                                 double least_sigma_km) {
  if (!object.covariance) return std::nullopt;
  const RtnCovariance& covariance = *object.covariance;
  const Matrix6 root = square_root(covariance, on_own_axes(object.state), least_sigma_km);
  const Equinoctial<Dual> elements = own_elements(object.state, root);
  UncertainOrbit orbit{.axes = RtnAxes(object.state), .mean = values_of(elements), .factor = {}};
  if (!is_ellipse(orbit.mean)) return std::nullopt;

  std::ranges::transform(elements, orbit.factor.begin(), &Dual::partials);
  const auto variance = [&](std::size_t element) { return row_variance(orbit.factor, element); };
  orbit.speed_sigma_km_s = norm(object.state.velocity_km_s) *
                           std::sqrt(variance(0) / std::pow(3 * orbit.mean[0], 2) + variance(1) +
                                     variance(2) + 4 * (variance(3) + variance(4)));
  orbit.position_only = !has_velocity_part(covariance);
  for (std::size_t row = 0; row < (orbit.position_only ? 3U : 6U); ++row) {
    const double allowed = notable_repair * covariance[row][row] +
                           (row < 3 ? 3 * least_sigma_km * least_sigma_km : 1e-30);
    orbit.indefinite |= std::abs(row_variance(root, row) - covariance[row][row]) > allowed;
  }
  return orbit;
}

}  // namespace orbitrisk
