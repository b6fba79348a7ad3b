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
#include "front/outline.hpp"
#include "lp/backends.hpp"
#include "run/gap.hpp"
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

template <class Enum>
Enum parse(const py::kwargs& choices, const char* key,
           std::initializer_list<std::pair<std::string_view, Enum>> values) {
    const auto name = choices[key].cast<std::string>();
    const auto* place = std::ranges::find(values, name, [](auto value) { return value.first; });
    if (place == values.end()) throw std::invalid_argument("unknown choice: " + name);
    return place->second;
}

std::shared_ptr<Model> model_from(const Array<Int>& objectives, const Array<Int>& row_start,
                                  const Array<Int>& row_index, const Array<Int>& row_value,
                                  const Array<Int>& row_lower, const Array<Int>& row_upper,
                                  const Array<Int>& upper, const std::vector<Int>& grains) {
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
        make_model(p, rows, sides, {view(upper).begin(), view(upper).end()}, Kinds(grains)));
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
    const auto read = [&]<class Value>(const char* key, Value& field) {
        field = choices[key].cast<Value>();
    };
    Settings settings;
    settings.lower_bound = parse<LowerBound>(
        choices, "lower_bound", {{"lazy", LowerBound::kLazy}, {"complete", LowerBound::kComplete}});
    settings.objective_branching =
        parse<ObjectiveBranching>(choices, "objective_branching",
                                  {{"cluster", ObjectiveBranching::kCluster},
                                   {"none", ObjectiveBranching::kNone},
                                   {"cone", ObjectiveBranching::kCone},
                                   {"full", ObjectiveBranching::kFull}});
    settings.probing = parse<Probing>(choices, "probing",
                                      {{"reduced_cost", Probing::kReducedCost},
                                       {"none", Probing::kNone},
                                       {"naive", Probing::kNaive},
                                       {"feasibility", Probing::kFeasibility},
                                       {"dominance", Probing::kDominance}});
    settings.node_selection =
        parse<NodeSelection>(choices, "node_selection",
                             {{"depth", NodeSelection::kDepth},
                              {"breadth", NodeSelection::kBreadth},
                              {"weighted_sum", NodeSelection::kWeightedSum},
                              {"normalized_weighted_sum", NodeSelection::kNormalizedWeightedSum},
                              {"gap", NodeSelection::kGap}});
    settings.variable_selection = parse<VariableSelection>(
        choices, "variable_selection",
        {{"penalty", VariableSelection::kPenalty},
         {"most_often_fractional", VariableSelection::kMostOftenFractional}});
    settings.enumeration = parse<Enumeration>(choices, "enumeration",
                                              {{"reduced_cost", Enumeration::kReducedCost},
                                               {"none", Enumeration::kNone},
                                               {"free_variables", Enumeration::kFreeVariables}});
    settings.lp_solver = parse<LpSolver>(
        choices, "lp_solver",
        {{"auto", LpSolver::kAuto}, {"builtin", LpSolver::kBuiltin}, {"glpk", LpSolver::kGlpk}});
    settings.learning = parse<Learning>(
        choices, "learning",
        {{"auto", Learning::kAuto}, {"off", Learning::kOff}, {"only", Learning::kOnly}});
    read("without", settings.without);
    read("presolve", settings.presolve);
    read("branching_priority", settings.branching_priority);
    read("cover_cuts", settings.cover_cuts);
    read("enumeration_limit", settings.enumeration_limit);
    read("coarse_to_fine", settings.coarse_to_fine);
    read("epsilon", settings.epsilon);
    read("relative_epsilon", settings.relative_epsilon);
    if (choices.contains("spread")) read("spread", settings.spread);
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
    Batch batch;
    for (py::ssize_t i = 0; i < count; ++i) {
        std::ranges::copy(record(all, i, n), solution.begin());
        front.check_in(solution, batch);
    }
    return front.add(batch);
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
        for (int i = 0; i < count; ++i) front.packing().unpack(batch, i, record(all, i, model.n()));
    }
    return py::make_tuple(matrix(batch.points, model.p), solutions);
}

py::tuple packed(const Front& front, const std::vector<Int>& box, std::uint64_t cursor) {
    if (length(box) != front.model().p) throw std::invalid_argument("the box has the wrong shape");
    const Batch batch = front.since(cursor, box);
    return py::make_tuple(matrix(batch.solutions, front.packing().words()), cursor);
}

void add_packed(Front& front, const Array<std::uint64_t>& solutions) {
    const Batch batch{{}, {view(solutions).begin(), view(solutions).end()}};
    const py::gil_scoped_release release;
    std::vector<Int> x(front.model().n());
    Batch checked;
    for (int i = 0; i < length(batch.solutions) / front.packing().words(); ++i) {
        front.packing().unpack<Int>(batch, i, x);
        front.check_in(x, checked);
    }
    front.add(checked);
}

/// The points and solutions of the front's outline, and whether a segment leads to each.
py::tuple outline(const Front& front, bool with_solutions) {
    if (!front.has_segments()) throw std::invalid_argument("the front has no segments");
    const int n = with_solutions ? front.model().n() : 0;
    const std::vector<Interval> extent = front.extent();
    const Place margin{tolerance_of(extent[0]) / 2, tolerance_of(extent[1]) / 2};
    const int integer_words = front.packing().integer_words();
    return front.with_envelope([&](const Envelope& envelope) {
        const std::vector<Stop> stops = outline_of(envelope, margin, integer_words);
        Array<double> points({length(stops), 2});
        Array<Int> solutions({length(stops), n});
        Array<bool> is_joined(length(stops));
        for (int i = 0; const Stop& stop : stops) {
            if (with_solutions) {
                const Batch mix{{}, solution_at(stop, integer_words)};
                front.packing().unpack(mix, 0, std::span(solutions.mutable_data(i), n));
            }
            points.mutable_at(i, 0) = stop.place.x;
            points.mutable_at(i, 1) = stop.place.y;
            is_joined.mutable_at(i++) = stop.is_joined;
        }
        return py::make_tuple(points, solutions, is_joined);
    });
}

/// The front's targets, each moved to what it now has under it, or a new choice.
Array<Int> chosen(const Front& front, int count, bool is_afresh) {
    std::vector<Int> flat;
    if (front.size() > 0) {
        const py::gil_scoped_release release;
        const Choice choice(front);
        Points points;
        for (const Point target : is_afresh ? Points() : front.targets())
            add_once(points, choice.under(target));
        if (points.empty()) points = choice.spread(count);
        for (const Point point : points) flat.insert(flat.end(), point.begin(), point.end());
    }
    return matrix(flat, front.model().p);
}

Array<bool> are_feasible(const Model& model, const Array<Int>& solutions) {
    const std::vector<Int> all = rows_of(solutions, model.n());
    Array<bool> verdicts(solutions.shape(0));
    std::vector<Int> activity;
    for (py::ssize_t i = 0; i < verdicts.size(); ++i)
        verdicts.mutable_at(i) = model.evaluate(record(all, i, model.n()), activity);
    return verdicts;
}

py::dict counters_of(const Statistics& statistics) {
    py::dict counters;
    const auto put = [&](std::string_view line, const char* suffix, auto count) {
        counters[py::str(std::string(line) + suffix)] = static_cast<std::int64_t>(count);
    };
    for (const auto& [name, counter] : kCounters) put(name, "", statistics.*counter);
    for (std::size_t i = 0; i < kSeparators.size(); ++i)
        put(kSeparators[i].name, "_cuts", statistics.separated[i]);
    for (std::size_t i = 0; i < kTechniques.size(); ++i) {
        put(kTechniques[i].name, "_work", statistics.techniques[i].work);
        put(kTechniques[i].name, "_points", statistics.techniques[i].points);
        put(kTechniques[i].name, "_zones", statistics.techniques[i].zones);
    }
    return counters;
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
                 return is_narrow && !front.model().is_mixed() ? snapshot<std::uint8_t>(front)
                                                               : snapshot<Int>(front);
             })
        .def("outline", &outline, "with_solutions"_a = true)
        .def_property_readonly("has_segments", &Front::has_segments)
        .def_property_readonly("has_trade_off",
                               [](const Front& front) { return front.has_trade_off.load(); })
        .def_property_readonly("zone_width", &Front::zone_width)
        .def("tolerance",
             [](const Front& front) {
                 std::vector<double> shifts(front.model().p);
                 if (!front.model().is_mixed()) return shifts;
                 const std::vector<Interval> extent = front.extent();
                 for (int k = 0; k < length(shifts); ++k) shifts[k] = front.tolerance(k, extent[k]);
                 return shifts;
             })
        .def("chosen", &chosen, "count"_a, "is_afresh"_a)
        .def("age", [](const Front& front) { return front.guarantee().age(); })
        .def("excess", [](const Front& front) { return front.guarantee().excess(); })
        .def("concede",
             [](Front& front, const Shift& excess) {
                 if (length(excess) != front.model().p)
                     throw std::invalid_argument("the excess does not fit the model");
                 front.guarantee().concede(excess);
             })
        .def("packed", &packed, "box"_a, "cursor"_a = 0)
        .def("add_packed", &add_packed, "solutions"_a)
        .def("prove",
             [](Front& front, Shift shift) {
                 if (length(shift) != front.model().p || std::ranges::min(shift) < 0)
                     throw std::invalid_argument("the shift does not fit the model");
                 front.prove(std::move(shift));
             })
        .def("guarantee", [](const Front& front) { return front.guarantee().shift(); })
        .def("history",
             [](const Front& front) {
                 py::list rows;
                 for (const auto& [seconds, points, shift] : front.guarantee().history())
                     rows.append(py::make_tuple(seconds, points, shift));
                 return rows;
             })
        .def("root_bounds",
             [](const Front& front) {
                 return matrix(front.guarantee().root_bounds(), front.model().p + 1);
             })
        .def("add_root_bounds",
             [](Front& front, const Array<double>& bounds) {
                 const auto all = view(bounds);
                 const std::size_t width = front.model().p + 1;
                 for (std::size_t i = 0; i < all.size() / width; ++i)
                     front.guarantee().add_root_bound(record(all, i, width));
             })
        .def("zones", [](const Front& front) {
            std::vector<Int> corners;
            {
                const py::gil_scoped_release release;
                corners = zones_of(front);
            }
            return matrix(corners, front.zone_width());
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
                                   return matrix(*state.open_zones, state.zone_width);
                               })
        .def_property_readonly("counters",
                               [](const State& state) { return counters_of(state.statistics); })
        .def_property_readonly("seconds", [](const State& state) {
            py::dict seconds;
            for (std::size_t i = 0; i < kPhaseNames.size(); ++i)
                seconds[kPhaseNames[i]] = state.seconds[i];
            return seconds;
        });
}

std::unique_ptr<Search> start_search(const Model& model, Settings settings,
                                     std::shared_ptr<Front> front, std::optional<Shift> shift,
                                     const std::optional<Array<Int>>& zones, bool is_part,
                                     bool is_probe, int min_tasks) {
    if (&front->model() != &model)
        throw std::invalid_argument("the front belongs to another model");
    Plan plan;
    plan.shift = std::move(shift);
    if (zones) plan.zones = rows_of(*zones, front->zone_width());
    plan.is_part = is_part;
    plan.is_probe = is_probe;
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
    module.attr("MOST_AMOUNT") = kMostAmount;
    module.attr("FINE") = kFine;
    module.attr("HAS_GLPK") = has_glpk();
    std::vector<std::string_view> switches(kOptionalSteps.begin(), kOptionalSteps.end());
    for (const TechniqueLine& line : std::span(kTechniques).subspan(1))
        switches.push_back(line.name);
    std::ranges::sort(switches);
    module.attr("TECHNIQUES") = py::tuple(py::cast(switches));
    module.def("simd_path", [] { return simd::kernels().name; });

    py::class_<Model, std::shared_ptr<Model>>(module, "Model")
        .def(py::init(&model_from), "objectives"_a, "row_start"_a, "row_index"_a, "row_value"_a,
             "row_lower"_a, "row_upper"_a, "upper"_a, "grains"_a = std::vector<Int>())
        .def("are_feasible", &are_feasible, "solutions"_a)
        .def("__reduce__", [](const Model& model) {
            return py::make_tuple(py::type::of<Model>(),
                                  arrays_of(model) + py::make_tuple(model.kinds.grains()));
        });
    py::class_<Settings>(module, "Settings").def(py::init(&settings_from));
    bind_front(module);
    bind_state(module);
    py::class_<Search>(module, "Search")
        .def(py::init(&start_search), "model"_a, "settings"_a, "front"_a.none(false), py::kw_only(),
             "shift"_a = py::none(), "zones"_a = py::none(), "is_part"_a = false,
             "is_probe"_a = false, "min_tasks"_a = 1)
        .def("wait", &Search::wait, "seconds"_a, py::call_guard<py::gil_scoped_release>())
        .def("stop", &Search::stop)
        .def("state", &Search::state, "open_zones"_a = false);
    module.def("lower_bound_set", &lower_bound_set, "model"_a, "settings"_a);
    module.def(
        "presolve", [](const std::shared_ptr<Model>& model) { return presolve_only(model); },
        "model"_a.none(false));
    py::class_<Rounds>(module, "Rounds")
        .def(py::init<const Settings&, const Front&>(), py::keep_alive<1, 2>(),
             py::keep_alive<1, 3>())
        .def("next", &Rounds::next, "work"_a);
    module.def("meets_goal", &meets_goal, "settings"_a, "front"_a);
    module.def(
        "measure_gap",
        [](const Settings& settings, Front& front) {
            measure_gap(settings.last_shift(front.model().p), front);
        },
        "settings"_a, "front"_a, py::call_guard<py::gil_scoped_release>());
}
