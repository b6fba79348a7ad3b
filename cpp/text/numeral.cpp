#include "text/numeral.hpp"

#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <utility>

namespace pymobb::text {
namespace {

constexpr int kMaxDigits = 19;     // They fit in 64 bits.
constexpr int kMaxPlaces = 40;     // Far from underflow, and from the rule for very long fractions.
constexpr int kMaxLength = 64;     // Enough for both, and it keeps the counts small.
constexpr int kDoubleDigits = 15;  // Every decimal this short comes back from its double.

/// The number `significand * 10^exponent`. The significand has `digits` digits and does not end in
/// 0. It was `written` with so many, trailing zeros included.
struct Decimal {
    std::uint64_t significand = 0;
    int exponent = 0;
    int digits = 0;
    int written = 0;
};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Removes a leading sign, and says whether it was a minus.
bool take_sign(std::string_view& word) {
    const bool negative = word.starts_with('-');
    if (negative || word.starts_with('+')) word.remove_prefix(1);
    return negative;
}

std::optional<int> parse_exponent(std::string_view word) {
    const bool negative = take_sign(word);
    if (word.empty() || word.size() > 3) return std::nullopt;
    int size = 0;
    for (const char c : word) {
        if (!is_digit(c)) return std::nullopt;
        size = 10 * size + (c - '0');
    }
    return negative ? -size : size;
}

std::optional<Decimal> parse_unsigned(std::string_view word) {
    Decimal decimal;
    bool has_digit = false, has_point = false;
    for (; !word.empty() && word[0] != 'e' && word[0] != 'E'; word.remove_prefix(1)) {
        if (word[0] == '.' && !std::exchange(has_point, true)) continue;
        if (!is_digit(word[0]) || decimal.written == kMaxDigits) return std::nullopt;
        has_digit = true;
        decimal.significand = 10 * decimal.significand + (word[0] - '0');
        decimal.written += decimal.significand > 0;
        decimal.exponent -= has_point;
    }
    const std::optional<int> exponent = word.empty() ? 0 : parse_exponent(word.substr(1));
    if (!has_digit || !exponent) return std::nullopt;
    if (decimal.significand == 0) return Decimal{};
    decimal.exponent += *exponent;
    for (decimal.digits = decimal.written; decimal.significand % 10 == 0; --decimal.digits) {
        decimal.significand /= 10;
        ++decimal.exponent;
    }
    return decimal;
}

/// Spelt without a point, the number reads the same in every locale.
double nearest_double(const Decimal& decimal) {
    std::array<char, kMaxLength> text{};
    char* end = std::to_chars(text.data(), text.data() + kMaxDigits, decimal.significand).ptr;
    *end++ = 'e';
    end = std::to_chars(end, &text.back(), decimal.exponent).ptr;
#ifdef __cpp_lib_to_chars  // Faster, but libc++ lacks it.
    double value = 0;
    std::from_chars(text.data(), end, value);
    return value;
#else
    return std::strtod(text.data(), &end);
#endif
}

/// Whether the denominator is a power of two, so that a double may hold the number itself.
bool is_dyadic(Decimal decimal) {
    for (; decimal.exponent < 0 && decimal.significand % 5 == 0; ++decimal.exponent) {
        decimal.significand /= 5;
    }
    return decimal.exponent == 0;
}

bool is_print_of(double value, const Decimal& decimal) {
    std::array<char, kMaxLength> text{};
    const auto format = std::chars_format::scientific;
    char* end = std::to_chars(text.data(), &text.back(), value, format, decimal.written - 1).ptr;
    const auto print = parse_unsigned({text.data(), end});
    return print && print->significand == decimal.significand &&
           print->exponent == decimal.exponent;
}

}  // namespace

std::optional<double> plain_value(std::string_view word) {
    const bool negative = take_sign(word);
    const auto decimal = word.size() < kMaxLength ? parse_unsigned(word) : std::nullopt;
    if (!decimal || decimal->exponent < -kMaxPlaces ||
        decimal->digits + decimal->exponent > kDoubleDigits) {
        return std::nullopt;
    }
    const double size = nearest_double(*decimal);
    const bool is_plain = decimal->exponent >= 0 || decimal->written <= kDoubleDigits ||
                          (!is_dyadic(*decimal) && is_print_of(size, *decimal));
    if (!is_plain) return std::nullopt;
    return negative ? -size : size;
}

}  // namespace pymobb::text
