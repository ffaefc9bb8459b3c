// A gravity field, rearranged for its sum in single precision.
#pragma once

#include <cstddef>
#include <vector>

#include "orbitrisk/ensemble.hpp"

namespace orbitrisk {

/// One degree of one order in Pines's sum, which has no singularity at the poles. The derived
/// Legendre functions are scaled so that each is 2 sin(latitude) times the last, less `recursion`
/// times the one before; the coefficients carry the scale.
struct HarmonicTerm {
  float recursion = 0;
  float cosine = 0;
  float sine = 0;
  float radial_cosine = 0;
  float radial_sine = 0;
  float polar_cosine = 0;  ///< of the order below, whose derivative this function is
  float polar_sine = 0;
};

struct Harmonics {
  /// A degree is dropped where its RMS acceleration is under this share of the central one.
  static constexpr double negligible = 1e-10;

  /// Throws std::invalid_argument unless the field is whole and finite.
  explicit Harmonics(const GravityField& field);

  double j2 = 0;                    ///< kept out of the terms, as it needs double precision
  std::vector<HarmonicTerm> terms;  ///< at order (degree + 1) + n, for n from the order up
  std::vector<double> reach_km;     ///< by degree: beyond it, this and all higher ones are dropped
};

}  // namespace orbitrisk
