// Two-line and three-line element sets, from text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "orbitrisk/sgp4.hpp"

namespace orbitrisk {

struct TleSet {
  std::size_t line = 0;  ///< of line 1, counted from 1
  std::int64_t id = 0;
  std::string_view name;
  std::string_view designator;
  std::int64_t epoch_unix_us = 0;
  MeanElements elements;  ///< `epoch_s` is left at zero, as it depends on the caller's origin
  bool bad_checksum = false;
};

struct TleFault {
  std::size_t line = 0;
  std::string_view text;  ///< of that line
  std::string reason;
  bool left_out = true;
};

/// Both lists are in order of line, and view the text.
struct TleFile {
  std::vector<TleSet> sets;
  std::vector<TleFault> faults;
};

/// Every column is checked, so a shifted field is a fault and is never misread. A set with a wrong
/// checksum is a fault too, but is kept.
/// Reading stops once there are `most_faults` faults.
TleFile parse_tle(std::string_view text, std::size_t most_faults = 100'000);

/// Why SGP4 cannot take the elements of this ephemeris type; empty if it can.
std::string ephemeris_type_fault(std::string_view code);

}  // namespace orbitrisk
