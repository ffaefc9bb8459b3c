// Random numbers that depend only on a seed and a sample's number, never on who draws them.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace orbitrisk {

/// SplitMix64, started at a hash of the seed and the sample.
class SampleRandom {
 public:
  SampleRandom(std::uint64_t seed, std::uint64_t sample)
      : state_(mix(mix(seed + golden) + sample)) {}

  /// Between 0 and 1, never either.
  double uniform() {
    state_ += golden;
    return (static_cast<double>(static_cast<std::int64_t>(mix(state_) >> 12U)) + 0.5) * 0x1p-52;
  }

  /// Box and Muller's transform.
  template <std::size_t count>
  std::array<double, count> normals() {
    static_assert(count % 2 == 0);
    std::array<double, count> values{};
    for (std::size_t k = 0; k < count; k += 2) {
      const double radius = std::sqrt(-2 * std::log(uniform()));
      const double angle = 2 * std::numbers::pi * uniform();
      values[k] = radius * std::cos(angle);
      values[k + 1] = radius * std::sin(angle);
    }
    return values;
  }

 private:
  static constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;

  static constexpr std::uint64_t mix(std::uint64_t x) {
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111eb;
    return x ^ (x >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace orbitrisk
