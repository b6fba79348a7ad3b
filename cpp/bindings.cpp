// The engine as the module pymobb._core. python/pymobb/_core.pyi documents it.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <future>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>

#include "bound/benson.hpp"
#include "lp/backends.hpp"
#include "run/guarantee.hpp"
#include "run/search.hpp"
#include "simd/kernels.hpp"

namespace py = pybind11;
using namespace py::literals;

namespace pymobb {
namespace {

template <class Value>
using Array = py::array_t<Value, py::array::c_style | py::array::forcecast>;

template <class Value>
std::span<const Value> view(const Array<Value>& array) {
    return {array.data(), static_cast<std::size_t>(array.size())};
}

/// The rows of a matrix, which must be `width` long unless there are none.
std::vector<Int> rows_of(const Array<Int>& array, int width) {
    if (array.size() > 0 && (array.ndim() != 2 || array.shape(1) != width)) {
        throw std::invalid_argument("an array has the wrong shape");
    }
    return {view(array).begin(), view(array).end()};
}

template <class Value>
Array<Value> matrix(const std::vector<Value>& flat, int width) {
    return Array<Value>(
        {static_cast<py::ssize_t>(flat.size()) / std::max(width, 1), py::ssize_t{width}},
        flat.data());
}

/// The enumerator whose name stands at its place in the list.
template <class Enum>
Enum parse(std::string_view name, std::initializer_list<std::string_view> names) {
    const auto* place = std::ranges::find(names, name);
    if (place == names.end()) throw std::invalid_argument("unknown choice: " + std::string(name));
    return static_cast<Enum>(place - names.begin());
}

std::shared_ptr<Model> model_from(const Array<Int>& objectives, const Array<Int>& row_start,
                                  const Array<Int>& row_index, const Array<Int>& row_value,
                                  const Array<Int>& row_lower, const Array<Int>& row_upper,
                                  const Array<Int>& upper) {
    const auto start = view(row_start);
    const py::ssize_t n = upper.size();
    const py::ssize_t m = row_lower.size();
    if (objectives.ndim() != 2 || objectives.shape(1) != n || row_upper.size() != m ||
        row_start.size() != m + 1 || start[0] != 0 || !std::ranges::is_sorted(start) ||
        row_index.size() != start[m] || row_value.size() != start[m]) {
        throw std::invalid_argument("the arrays of the model do not fit together");
    }
    const int p = static_cast<int>(objectives.shape(0));
    Sparse<Int> rows;
    std::vector<Interval> sides;
    for (int k = 0; k < p; ++k) {
        for (int j = 0; j < n; ++j) rows.add(j, view(objectives)[k * n + j]);
        rows.close_line();
    }
    for (int i = 0; i < m; ++i) {
        for (Int e = start[i]; e < start[i + 1]; ++e) {
            rows.add(static_cast<int>(std::clamp<Int>(row_index.data()[e], -1, n)),
                     row_value.data()[e]);
        }
        rows.close_line();
        sides.push_back({view(row_lower)[i], view(row_upper)[i]});
    }
    return std::make_shared<Model>(
        make_model(p, rows, sides, {view(upper).begin(), view(upper).end()}));
}

py::tuple arrays_of(const Model& model) {
    std::vector<Int> objectives(static_cast<std::size_t>(model.p) * model.n());
    std::vector<Int> start{0};
    std::vector<Int> index;
    std::vector<Int> value;
    std::vector<Int> lower;
    std::vector<Int> upper;
    for (int k = 0; k < model.p; ++k) {
        for (const auto [j, a] : model.by_row[k]) record(objectives, k, model.n())[j] = a;
    }
    for (int i = model.p; i < model.row_count(); ++i) {
        for (const auto [j, a] : model.by_row[i]) {
            index.push_back(j);
            value.push_back(a);
        }
        start.push_back(length(index));
        lower.push_back(model.rows[i].sides.lower);
        upper.push_back(model.rows[i].sides.upper);
    }
    const auto flat = [](const std::vector<Int>& values) {
        return Array<Int>(length(values), values.data());
    };
    return py::make_tuple(Array<Int>({model.p, model.n()}, objectives.data()), flat(start),
                          flat(index), flat(value), flat(lower), flat(upper), flat(model.range));
}

Settings settings_from(const py::kwargs& choices) {
    const auto name = [&](const char* key) { return choices[key].cast<std::string>(); };
    const auto read = [&]<class Value>(const char* key, Value& field) {
        field = choices[key].cast<Value>();
    };
    Settings settings;
    settings.lower_bound = parse<LowerBound>(name("lower_bound"), {"lazy", "complete"});
    settings.objective_branching =
        parse<ObjectiveBranching>(name("objective_branching"), {"cluster", "none", "cone", "full"});
    settings.probing = parse<Probing>(
        name("probing"), {"reduced_cost", "none", "naive", "feasibility", "dominance"});
    settings.node_selection = parse<NodeSelection>(
        name("node_selection"),
        {"depth", "breadth", "weighted_sum", "normalized_weighted_sum", "gap"});
    settings.variable_selection =
        parse<VariableSelection>(name("variable_selection"), {"penalty", "most_often_fractional"});
    settings.enumeration =
        parse<Enumeration>(name("enumeration"), {"reduced_cost", "none", "free_variables"});
    settings.lp_solver = parse<LpSolver>(name("lp_solver"), {"auto", "builtin", "glpk"});
    settings.learning = parse<Learning>(name("learning"), {"auto", "off", "only"});
    read("presolve", settings.presolve);
    read("branching_priority", settings.branching_priority);
    read("cover_cuts", settings.cover_cuts);
    read("enumeration_limit", settings.enumeration_limit);
    read("coarse_to_fine", settings.coarse_to_fine);
    read("epsilon", settings.epsilon);
    read("relative_epsilon", settings.relative_epsilon);
    read("threads", settings.threads);
    read("time_limit", settings.time_limit);
    read("node_limit", settings.node_limit);
    read("memory_limit", settings.memory_limit);
    return settings;
}

template <class Value>
int add_solutions(Front& front, const Array<Value>& solutions) {
    const int n = front.model().n();
    if (solutions.ndim() != 2 || solutions.shape(1) != n) {
        throw std::invalid_argument("solutions must be a (k, n) array");
    }
    const auto all = view(solutions);
    const py::ssize_t count = solutions.shape(0);
    const py::gil_scoped_release release;
    std::vector<Int> solution(n);
    int taken = 0;
    for (py::ssize_t i = 0; i < count; ++i) {
        std::ranges::copy(record(all, i, n), solution.begin());
        taken += static_cast<int>(front.add(solution));
    }
    return taken;
}

template <class Value>
py::tuple snapshot(const Front& front) {
    const Model& model = front.model();
    const Batch batch = front.snapshot();
    const int count = length(batch.points) / model.p;
    Array<Value> solutions({count, model.n()});
    std::span all(solutions.mutable_data(), solutions.size());
    {
        const py::gil_scoped_release release;
        for (int i = 0; i < count; ++i) front.unpack(batch, i, record(all, i, model.n()));
    }
    return py::make_tuple(matrix(batch.points, model.p), solutions);
}

void bind_front(py::module_& module) {
    py::class_<Front, std::shared_ptr<Front>>(module, "Front")
        .def(py::init<std::shared_ptr<Model>>(), "model"_a.none(false))
        .def("__len__", &Front::size)
        .def(
            "add",
            [](Front& front, const py::array& solutions) {
                return solutions.dtype().is(py::dtype::of<std::uint8_t>())
                           ? add_solutions<std::uint8_t>(front, solutions)
                           : add_solutions<Int>(front, solutions);
            },
            "solutions"_a)
        .def("points",
             [](const Front& front) {
                 std::uint64_t cursor = 0;
                 return matrix(front.points_since(cursor), front.model().p);
             })
        .def("ranges", &Front::ranges)
        .def("snapshot",
             [](const Front& front) {
                 const bool is_narrow = std::ranges::all_of(
                     front.model().range, [](Int range) { return range <= UINT8_MAX; });
                 return is_narrow ? snapshot<std::uint8_t>(front) : snapshot<Int>(front);
             })
        .def("guarantee", &guarantee, "proven"_a, py::call_guard<py::gil_scoped_release>())
        .def("zones", [](const Front& front) {
            std::vector<Int> corners;
            {
                const py::gil_scoped_release release;
                corners = zones_of(front);
            }
            return matrix(corners, front.model().p);
        });
}

void bind_state(py::module_& module) {
    py::class_<State>(module, "State")
        .def_property_readonly("outcome",
                               [](const State& state) {
                                   constexpr std::array kNames{"running",    "finished",
                                                               "stopped",    "time_limit",
                                                               "node_limit", "memory_limit"};
                                   return kNames.at(static_cast<std::size_t>(state.outcome));
                               })
        .def_property_readonly("proven", [](const State& state) { return state.proven; })
        .def_property_readonly("shift", [](const State& state) { return state.shift; })
        .def_property_readonly("open_zones",
                               [](const State& state) -> py::object {
                                   if (!state.open_zones || !state.shift) return py::none();
                                   return matrix(*state.open_zones, length(*state.shift));
                               })
        .def_property_readonly("counters",
                               [](const State& state) {
                                   py::dict counters;
                                   for (const auto& [name, counter] : kCounters)
                                       counters[name] = state.statistics.*counter;
                                   return counters;
                               })
        .def_property_readonly("seconds", [](const State& state) {
            py::dict seconds;
            for (std::size_t i = 0; i < kPhaseNames.size(); ++i)
                seconds[kPhaseNames[i]] = state.seconds[i];
            return seconds;
        });
}

std::unique_ptr<Search> start_search(const Model& model, Settings settings,
                                     std::shared_ptr<Front> front, std::optional<Shift> proven,
                                     std::optional<Shift> shift,
                                     const std::optional<Array<Int>>& zones,
                                     const std::optional<Array<Int>>& known, bool one_round,
                                     int min_tasks) {
    if (&front->model() != &model)
        throw std::invalid_argument("the front belongs to another model");
    Plan plan;
    plan.proven = std::move(proven);
    plan.shift = std::move(shift);
    if (zones) plan.zones = rows_of(*zones, model.p);
    if (known) plan.known = rows_of(*known, model.p);
    plan.one_round = one_round;
    plan.min_tasks = min_tasks;
    return std::make_unique<Search>(std::move(settings), std::move(front), std::move(plan));
}

py::tuple presolve_only(std::shared_ptr<const Model> model) {
    const Presolved result = presolve(std::move(model), [] { return false; });
    py::dict changes;
    for (const auto& [rule, count] : result.changes) changes[py::str(rule)] = count;
    return py::make_tuple(arrays_of(*result.model), changes);
}

/// Runs on a thread of its own, like a search, while this one watches for signals.
py::tuple lower_bound_set(const Model& model, const Settings& settings) {
    Limits limits(settings);
    auto future = std::async(std::launch::async, [&] {
        const auto backend = backend_maker(settings.lp_solver)();
        backend->should_stop = [&] { return limits.should_stop(); };
        return solve_relaxation(model, *backend);
    });
    const auto is_ready = [&] {
        const py::gil_scoped_release release;
        return future.wait_for(std::chrono::milliseconds(20)) == std::future_status::ready;
    };
    while (!is_ready()) {
        if (PyErr_CheckSignals() == 0) continue;
        limits.stop(Outcome::kStopped);
        throw py::error_already_set();
    }
    const RelaxedFront front = future.get();
    return py::make_tuple(matrix(front.vertices, model.p), matrix(front.preimages, model.n()),
                          matrix(front.facets, model.p + 1));
}

}  // namespace
}  // namespace pymobb

PYBIND11_MODULE(_core, module) {
    using namespace pymobb;
    module.attr("MAX_OBJECTIVES") = kMaxObjectives;
    module.attr("MAX_ACTIVITY") = kMaxActivity;
    module.attr("UNBOUNDED") = kUnbounded;
    module.attr("HAS_GLPK") = has_glpk();
    module.def("simd_path", [] { return simd::kernels().name; });

    py::class_<Model, std::shared_ptr<Model>>(module, "Model")
        .def(py::init(&model_from), "objectives"_a, "row_start"_a, "row_index"_a, "row_value"_a,
             "row_lower"_a, "row_upper"_a, "upper"_a)
        .def("__reduce__", [](const Model& model) {
            return py::make_tuple(py::type::of<Model>(), arrays_of(model));
        });
    py::class_<Settings>(module, "Settings").def(py::init(&settings_from));
    bind_front(module);
    bind_state(module);
    py::class_<Search>(module, "Search")
        .def(py::init(&start_search), "model"_a, "settings"_a, "front"_a.none(false), py::kw_only(),
             "proven"_a = py::none(), "shift"_a = py::none(), "zones"_a = py::none(),
             "known"_a = py::none(), "one_round"_a = false, "min_tasks"_a = 1)
        .def("wait", &Search::wait, "seconds"_a, py::call_guard<py::gil_scoped_release>())
        .def("stop", &Search::stop)
        .def("state", &Search::state, "open_zones"_a = false);
    module.def("lower_bound_set", &lower_bound_set, "model"_a, "settings"_a);
    module.def(
        "presolve", [](const std::shared_ptr<Model>& model) { return presolve_only(model); },
        "model"_a.none(false));
    module.def(
        "next_shift",
        [](const Settings& settings, const std::optional<Shift>& proven, const Front& front) {
            return next_shift(settings, proven, front);
        },
        "settings"_a, "proven"_a, "front"_a);
}
