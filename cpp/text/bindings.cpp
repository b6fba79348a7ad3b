// The tokeniser as the module pymobb._text. python/pymobb/_text.pyi documents it.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <limits>
#include <memory>
#include <string>

#include "text/numeral.hpp"
#include "text/words.hpp"

namespace py = pybind11;

namespace pymobb::text {
namespace {

/// Hands a vector over to numpy without copying it.
template <class Value>
py::array_t<Value> array(std::vector<Value>&& values) {
    auto owned = std::make_unique<std::vector<Value>>(std::move(values));
    const py::capsule owner(owned.get(),
                            [](void* vector) { delete static_cast<std::vector<Value>*>(vector); });
    const std::vector<Value>* kept = owned.release();
    return py::array_t<Value>(static_cast<py::ssize_t>(kept->size()), kept->data(), owner);
}

py::tuple split_text(const py::bytes& content) {
    const std::string_view text = content;
    Words words;
    std::string vocabulary;
    std::vector<double> values;
    {
        const py::gil_scoped_release unlocked;
        words = split(text);
        for (const std::string_view word : words.vocabulary) {
            vocabulary.append(word).push_back('\n');
            values.push_back(plain_value(word).value_or(std::numeric_limits<double>::quiet_NaN()));
        }
    }
    return py::make_tuple(py::bytes(vocabulary), array(std::move(values)),
                          array(std::move(words.first_lines)), array(std::move(words.codes)),
                          array(std::move(words.heads)), array(std::move(words.lines)),
                          array(std::move(words.indented)));
}

}  // namespace
}  // namespace pymobb::text

PYBIND11_MODULE(_text, module) { module.def("split", &pymobb::text::split_text); }
