#include "orbits/tle_line.hpp"

#include <algorithm>
#include <cmath>

namespace orbitrisk {
namespace {

/// What each column may hold: 9 a digit, # also a blank, a also an Alpha-5 letter, s also a sign,
/// x also a minus, _ a blank or a tab, ? anything. Other symbols stand for themselves.
constexpr std::array<std::string_view, 2> layouts{
    "1 a###9? ???????? #9##9.9####### ??????????_????????_s####xs#_# ?????_",
    "2 a###9 ##9.9### ##9.9### ######9 ##9.9### ##9.9### #9.9#######??????_"};
constexpr std::string_view alpha5_letters = "ABCDEFGHJKLMNPQRSTUVWXYZ";
constexpr std::size_t after_eccentricity = 33;

constexpr std::size_t alpha5_place(char letter) {
  return alpha5_letters.find(letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A')
                                                            : letter);
}

constexpr bool fits(char symbol, char character) {
  const bool digit_or_blank = is_digit(character) || character == ' ';
  switch (symbol) {
    case '9':
      return is_digit(character);
    case '#':
      return digit_or_blank;
    case 'a':
      return digit_or_blank || alpha5_place(character) != std::string_view::npos;
    case 's':
      return digit_or_blank || character == '+' || character == '-';
    case 'x':
      return digit_or_blank || character == '-';
    case '_':
      return character == ' ' || character == '\t';
    case '?':
      return true;
    default:
      return character == symbol;
  }
}

/// By line, column and byte. A table spares a branch that no processor could predict.
constexpr auto allowed = [] {
  std::array<std::array<std::array<bool, 256>, layouts[0].size()>, 2> table{};
  for (std::size_t side = 0; side < 2; ++side) {
    for (std::size_t column = 0; column < layouts[side].size(); ++column) {
      const char symbol = layouts[side][column];
      if (symbol == '?') table[side][column].fill(true);
      for (char character = '\t'; character <= 'z'; ++character) {
        table[side][column][static_cast<std::size_t>(character)] = fits(symbol, character);
      }
    }
  }
  return table;
}();

constexpr int digit_value(char character) { return is_digit(character) ? character - '0' : 0; }

std::string quoted(char character) {
  return {'\'', character >= ' ' && character <= '~' ? character : '?', '\''};
}

}  // namespace

TleLine::TleLine(std::string_view text) : length_(text.size()) {
  columns_.fill(' ');
  text.copy(columns_.data(), columns_.size());
  bad_checksum_ = checksum_fails(shortest);
  if (columns_[0] == '2') take_out_eighth_digit();
}

bool TleLine::checksum_fails(std::size_t column) const {
  int sum = 0;
  for (std::size_t k = 0; k < column; ++k) {
    sum += digit_value(columns_[k]) + (columns_[k] == '-' ? 1 : 0);
  }
  return columns_[column] != ' ' && columns_[column] != '0' + sum % 10;
}

/// Some writers give the eccentricity one more digit, which shifts the rest of the line.
void TleLine::take_out_eighth_digit() {
  char* const at = &columns_[after_eccentricity];
  if (!std::all_of(at - 7, at + 1, is_digit) || at[1] != ' ' || at[5] != '.') return;
  eighth_digit_ = digit_value(*at);
  const bool fails_with_digit = checksum_fails(shortest + 1);
  std::copy(at + 1, columns_.data() + columns_.size(), at);
  bad_checksum_ = fails_with_digit && checksum_fails(shortest);
}

std::string TleLine::layout_fault() const {
  if (length_ < shortest) {
    return "the line has " + std::to_string(length_) +
           " characters, not 69; it was cut short or its spaces were collapsed";
  }
  const auto& layout = allowed[columns_[0] == '2' ? 1 : 0];
  for (std::size_t column = 0; column < layout.size(); ++column) {
    if (layout[column][static_cast<unsigned char>(columns_[column])]) continue;
    return quoted(columns_[column]) + " does not belong in column " + std::to_string(column + 1) +
           "; a character was changed, added or lost";
  }
  for (std::size_t column = 2; column < 6; ++column) {
    if (columns_[column] != ' ' && columns_[column + 1] == ' ') {
      return "the catalog number has a gap in it";
    }
  }
  return {};
}

std::int64_t TleLine::integer(std::size_t start, std::size_t stop) const {
  std::int64_t value = 0;
  for (std::size_t column = start; column < stop; ++column) {
    value = 10 * value + digit_value(columns_[column]);
  }
  return value;
}

double TleLine::decimal(std::size_t start, std::size_t point, std::size_t stop) const {
  std::int64_t scale = 1;
  for (std::size_t column = point + 1; column < stop; ++column) scale *= 10;
  return static_cast<double>(integer(start, point) * scale + integer(point + 1, stop)) /
         static_cast<double>(scale);
}

std::int64_t TleLine::id() const {
  const std::size_t letter = alpha5_place(columns_[2]);
  if (letter == std::string_view::npos) return integer(2, 7);
  return (10 + static_cast<std::int64_t>(letter)) * 10'000 + integer(3, 7);
}

double TleLine::eccentricity() const {
  return static_cast<double>(10 * integer(26, after_eccentricity) + eighth_digit_) / 1e8;
}

/// ` 12345-4` is 0.12345e-4. With an exponent of two digits, the sign's column is used up.
double TleLine::bstar() const {
  const bool long_exponent = columns_[58] == '-';
  const auto signed_by = [&](std::size_t column, std::int64_t value) {
    return static_cast<double>(columns_[column] == '-' ? -value : value);
  };
  const double mantissa = signed_by(53, integer(53, long_exponent ? 58 : 59));
  const double exponent =
      long_exponent ? signed_by(58, integer(59, 61)) : signed_by(59, integer(60, 61));
  return mantissa * std::pow(10.0, exponent - 5);
}

}  // namespace orbitrisk
