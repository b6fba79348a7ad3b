// The tokeniser on random bytes, against plain restatements of what it promises. Under the
// sanitizers this is its fuzz test; --gtest_shuffle --gtest_repeat=N draws new inputs N times.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <random>
#include <string>
#include <vector>

#include "text/numeral.hpp"
#include "text/words.hpp"

namespace pymobb::text {
namespace {

class Text : public testing::Test {
protected:
    /// Mostly letters of the alphabet, and now and then any byte. It is a vector of exactly its
    /// size, so that reading one byte too far is caught.
    std::vector<char> draw(std::string_view alphabet, std::size_t longest) {
        std::vector<char> text(random_() % (longest + 1));
        for (char& c : text) {
            c = random_() % 64 ? alphabet[random_() % alphabet.size()]
                               : static_cast<char>(random_());
        }
        return text;
    }

private:
    std::mt19937 random_ =
        std::mt19937(GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed() : 0);
};

Words split_slowly(std::string_view text) {
    constexpr std::string_view blanks = " \t\v\f\r\x1c\x1d\x1e\x1f";
    Words words;
    std::map<std::string_view, std::int32_t> codes;
    for (std::int32_t number = 0; !text.empty(); ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        std::size_t at = line.find_first_not_of(blanks);
        if (at == std::string_view::npos) continue;
        words.heads.push_back(static_cast<std::int32_t>(words.codes.size()));
        words.lines.push_back(number);
        words.indented.push_back(at > 0);
        while (at != std::string_view::npos) {
            const std::string_view word = line.substr(at, line.find_first_of(blanks, at) - at);
            if (codes.emplace(word, codes.size()).second) {
                words.vocabulary.push_back(word);
                words.first_lines.push_back(number);
            }
            words.codes.push_back(codes[word]);
            at = line.find_first_not_of(blanks, at + word.size());
        }
    }
    return words;
}

TEST_F(Text, SplitsAnyBytes) {
    for (int round = 0; round < 1000; ++round) {
        const std::vector<char> bytes = draw("abcd01  \n\t", round % 100 ? 60 : 20'000);
        const std::string_view text(bytes.data(), bytes.size());
        const Words found = split(text), expected = split_slowly(text);
        ASSERT_EQ(found.vocabulary, expected.vocabulary);
        ASSERT_EQ(found.first_lines, expected.first_lines);
        ASSERT_EQ(found.codes, expected.codes);
        ASSERT_EQ(found.heads, expected.heads);
        ASSERT_EQ(found.lines, expected.lines);
        ASSERT_EQ(found.indented, expected.indented);
    }
}

TEST_F(Text, AValueIsThatOfTheWholeWord) {
    int read = 0;
    for (int round = 0; round < 100'000; ++round) {
        const std::vector<char> bytes = round % 2   ? draw("0011223456789.-+eE", 8)
                                        : round % 8 ? draw("01234567890123456789.", 22)
                                                    : draw("000000000000000000000000000.1", 80);
        if (const auto value = plain_value({bytes.data(), bytes.size()})) {
            const std::string word(bytes.begin(), bytes.end());
            char* end = nullptr;
            ASSERT_EQ(*value, std::strtod(word.c_str(), &end)) << word;
            ASSERT_EQ(end, word.c_str() + word.size()) << word;
            ++read;
        }
    }
    EXPECT_GT(read, 20'000);
}

TEST_F(Text, ReadsPlainNumeralsOnly) {
    EXPECT_EQ(plain_value("-999999999999999"), -999999999999999.0);
    EXPECT_EQ(plain_value("+2.500000000000e+01"), 25);
    EXPECT_EQ(plain_value("0.123456789012345"), 0.123456789012345);
    EXPECT_EQ(plain_value("0.10000000000000001"), 0.1);
    EXPECT_EQ(plain_value("1.000000000000000056e-01"), 0.1);
    for (const char* word : {"", "-", ".", "e1", "1e", "1e+", "--1", "1.2.3", "0x1", "inf", "1e15",
                             "1e-41", "1e0001", "1.0000000000000001", "0.5000000000000000"}) {
        EXPECT_FALSE(plain_value(word)) << word;
    }
}

}  // namespace
}  // namespace pymobb::text
