// Reads the numerals that a double can stand for without loss.
//
// python/pymobb/_io/numerals.py says what a numeral means, and reads any. This is a short cut to
// the same answers for the common ones: it may decline a word, but must never differ.
#pragma once

#include <optional>
#include <string_view>

namespace pymobb::text {

/// The value of a word that is one of these, with or without a sign and an exponent:
/// - a whole number below 1e15;
/// - a decimal of up to 15 digits;
/// - a decimal of 16 to 19 digits that is the rounded print of a double.
std::optional<double> plain_value(std::string_view word);

}  // namespace pymobb::text
