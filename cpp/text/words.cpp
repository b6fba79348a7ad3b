#include "text/words.hpp"

#include <functional>
#include <limits>
#include <stdexcept>

namespace pymobb::text {
namespace {

bool is_blank(char c) { return (c >= '\t' && c <= '\r') || (c >= '\x1c' && c <= ' '); }

/// A hash table with open addressing, which is never over half full.
class Numbering {
public:
    /// The place of a word in the vocabulary. A new word is appended.
    std::int32_t code(std::string_view word, std::vector<std::string_view>& vocabulary) {
        if (2 * vocabulary.size() >= slots_.size()) grow();
        const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>{}(word));
        for (std::size_t at = hash;; ++at) {
            Slot& slot = slots_[at & (slots_.size() - 1)];
            if (slot.code < 0) {
                slot = {hash, static_cast<std::int32_t>(vocabulary.size())};
                vocabulary.push_back(word);
            }
            if (slot.hash == hash && vocabulary[slot.code] == word) return slot.code;
        }
    }

private:
    struct Slot {
        std::uint32_t hash = 0;
        std::int32_t code = -1;
    };

    void grow() {
        std::vector<Slot> larger(2 * slots_.size());
        const std::size_t mask = larger.size() - 1;
        for (const Slot& slot : slots_) {
            if (slot.code < 0) continue;
            std::size_t at = slot.hash & mask;
            while (larger[at].code >= 0) at = (at + 1) & mask;
            larger[at] = slot;
        }
        slots_.swap(larger);
    }

    std::vector<Slot> slots_ = std::vector<Slot>(16);
};

}  // namespace

Words split(std::string_view text) {
    if (text.size() > static_cast<std::size_t>(std::numeric_limits<std::int32_t>::max())) {
        throw std::length_error("the text is over 2 GiB long as UTF-8");
    }
    Words words;
    Numbering numbering;
    std::int32_t line = 0;
    for (std::size_t at = 0; at < text.size();) {
        if (is_blank(text[at])) {
            line += text[at++] == '\n';
            continue;
        }
        const std::size_t start = at;
        while (at < text.size() && !is_blank(text[at])) ++at;
        if (words.lines.empty() || words.lines.back() != line) {
            words.heads.push_back(static_cast<std::int32_t>(words.codes.size()));
            words.lines.push_back(line);
            words.indented.push_back(start > 0 && text[start - 1] != '\n');
        }
        words.codes.push_back(numbering.code(text.substr(start, at - start), words.vocabulary));
        words.first_lines.resize(words.vocabulary.size(), line);
    }
    return words;
}

}  // namespace pymobb::text
