// Splits the text of a model file at blanks, and numbers its distinct words.
//
// A file has far fewer distinct words than words, so a reader can look at each of those once and
// check the grammar on arrays of their numbers. Nothing here knows a format.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace pymobb::text {

struct Words {
    /// The distinct words, in the order in which they first stand, and the line of that.
    std::vector<std::string_view> vocabulary;
    std::vector<std::int32_t> first_lines;

    /// Word k is `vocabulary[codes[k]]`.
    std::vector<std::int32_t> codes;

    /// For each line that has a word: the place of its first, its number counted from 0, and
    /// whether it starts with a blank.
    std::vector<std::int32_t> heads;
    std::vector<std::int32_t> lines;
    std::vector<std::uint8_t> indented;
};

/// Blanks are the ASCII characters that Python's `str.split` takes for such, and a line feed ends a
/// line. The words point into `text`. Throws `std::length_error` if they cannot be counted in
/// int32.
Words split(std::string_view text);

}  // namespace pymobb::text
