#include "checker/report/chained/comparison_table.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/fuzz/fuzz.hpp"
#include "checker/replay/recorder.hpp"
#include "checker/report/chained/simulation_report.hpp"
#include "checker/report/nodes/telling.hpp"
#include "traces/io/files.hpp"
#include "traces/io/text.hpp"
#include "traces/trace_format.hpp"
#include "traces/wording.hpp"

namespace beegees::comparison {
namespace {

using Json = nlohmann::ordered_json;
using timed::Measurements;
using timed::Words;

constexpr std::string_view responsiveness = "responsiveness";

std::string verdict_cell(const Row& row, std::string_view property) {
  const auto found = std::ranges::find(row.results, property, &PropertyResult::property);
  if (found == row.results.end()) return "n/a";
  const PropertyResult& result = *found;
  if (result.verdict == Verdict::violated) return fmt::format("no (view {})", result.views);
  const bool stands = result.verdict == Verdict::holds || result.verdict == Verdict::not_found;
  return std::string(stands ? "yes" : name_of(result.verdict));
}

std::string responsiveness_cell(const Responsiveness& measured) {
  return fmt::format("{} ({:.0f} ms)", measured.holds() ? "yes" : "no", measured.milliseconds);
}

/// Per view, with the synchronizer's share, and with threshold signatures.
struct Cost {
  double latency_ms;
  double messages;
  double words;
};

Cost cost_of(double microseconds, const timed::Traffic& traffic) {
  return {microseconds / 1000, traffic.per_view(traffic.messages),
          traffic.per_view(traffic.words.threshold + traffic.synchronizer.threshold)};
}

// The first views differ from the rest, and there are few.
Cost cost_without_faults(const Row& row) {
  return cost_of(static_cast<double>(row.faultless.latency_time.percentile(50)),
                 row.faultless.fast);
}

Cost cost_with_crashes(const Row& row) {
  return cost_of(row.large.latency_time.mean(), row.large.all_traffic());
}

/// One protocol's cells, each with the label of its line.
std::vector<std::pair<std::string, std::string>> cells_of(const Row& row) {
  const auto growth = [&](auto kind, auto scheme) {
    return fmt::format("{:.0f}x", word_growth(row, kind, scheme));
  };
  const timed::Distribution& latency = row.large.latency_views;
  std::string mean = fmt::format("{:.2f}", latency.mean());
  std::string worst = std::to_string(latency.max());
  if (row.paper) {
    mean += fmt::format(" ({:.2f})", row.paper->mean);
    worst += fmt::format(" ({})", row.paper->worst ? std::to_string(*row.paper->worst) : "none");
  }
  const auto whole = [](double value) {
    return number_in_words(static_cast<std::uint64_t>(std::round(value)));
  };
  const Cost calm = cost_without_faults(row);
  const Cost crashes = cost_with_crashes(row);
  return {{"", row.protocol},
          {"Safety", verdict_cell(row, "safety")},
          {"Sequentiality", verdict_cell(row, "sequentiality")},
          {"AHL", verdict_cell(row, "ahl")},
          {"CHL", verdict_cell(row, "chl")},
          {"Phases", row.phases ? std::to_string(*row.phases) : "no commit"},
          {"Responsive, honest leaders", responsiveness_cell(row.between_honest_leaders)},
          {"Responsive, after a crash", responsiveness_cell(row.after_a_crash)},
          {"Words, fast view", growth(&Measurements::fast, &Words::threshold)},
          {"Words, slow view", growth(&Measurements::slow, &Words::threshold)},
          {"Words, slow view, SNARKs", growth(&Measurements::slow, &Words::snark)},
          {"Mean latency (paper)", mean},
          {"Worst latency (paper)", worst},
          {"No faults: latency, ms", whole(calm.latency_ms)},
          {"No faults: messages", whole(calm.messages)},
          {"No faults: words", whole(calm.words)},
          {"Crashes: latency, ms", whole(crashes.latency_ms)},
          {"Crashes: messages", whole(crashes.messages)},
          {"Crashes: words", whole(crashes.words)}};
}

std::string markdown_table(std::span<const Row> rows) {
  std::vector<std::string> lines;
  const auto add_column = [&](const auto& column) {
    std::vector<std::string> cells(column.begin(), column.end());
    const std::size_t width = std::ranges::max(cells, {}, &std::string::size).size();
    cells.insert(cells.begin() + 1, std::string(width, '-'));
    lines.resize(cells.size(), "|");
    for (std::size_t i = 0; i < cells.size(); ++i) {
      lines[i] += fmt::format(" {:<{}} |", cells[i], width);
    }
  };
  for (const Row& row : rows) {
    const auto cells = cells_of(row);
    if (lines.empty()) add_column(std::views::keys(cells));
    add_column(std::views::values(cells));
  }
  std::string table;
  for (const std::string& line : lines) table += line + '\n';
  return table;
}

Trace responsiveness_trace(const Row& row, const Model& model) {
  Trace trace = trace_of(model.with({}), row.responsiveness_run);
  const bool is_calm_fine = row.between_honest_leaders.holds();
  const Responsiveness& slow = is_calm_fine ? row.after_a_crash : row.between_honest_leaders;
  trace.heading.description = fmt::format(
      "An honest leader proposes {:.0f} ms after {}. With ten times Δ and the same δ, it takes "
      "{:.0f} ms.",
      slow.milliseconds, is_calm_fine ? "the first timeout" : "the honest leader before it",
      slow.with_tenfold_max_delay);
  return trace;
}

Json row_as_json(const Row& row, std::span<const SavedTrace> traces) {
  const auto trace_of = [&](std::string_view claim) {
    const auto trace = std::ranges::find_if(traces, [&](const SavedTrace& saved) {
      return saved.protocol == row.protocol && saved.claim == claim;
    });
    return trace == traces.end() ? Json() : Json(trace->file.string());
  };
  const auto responsive = [&](const Responsiveness& measured) {
    return Json{{"holds", measured.holds()},
                {"ms", measured.milliseconds},
                {"ms_at_tenfold_max_delay", measured.with_tenfold_max_delay},
                {"trace", measured.holds() ? Json() : trace_of(responsiveness)}};
  };
  const auto growth = [&](auto kind) {
    return Json{{"plain", word_growth(row, kind, &Words::plain)},
                {"threshold", word_growth(row, kind, &Words::threshold)},
                {"snark", word_growth(row, kind, &Words::snark)}};
  };
  const auto cost = [](const Cost& one) {
    return Json{{"latency_ms", one.latency_ms}, {"messages", one.messages}, {"words", one.words}};
  };
  const auto& paper = row.paper;
  Json properties = Json::array();
  for (const PropertyResult& result : row.results) {
    properties.push_back({{"name", result.property},
                          {"verdict", name_of(result.verdict)},
                          {"views", result.views},
                          {"trace", trace_of(result.property)}});
  }
  const timed::Distribution& latency = row.large.latency_views;
  return {
      {"protocol", row.protocol},
      {"properties", properties},
      {"phases", row.phases ? Json(*row.phases) : Json()},
      {"responsive",
       {{"between_honest_leaders", responsive(row.between_honest_leaders)},
        {"after_a_crash", responsive(row.after_a_crash)}}},
      {"word_growth",
       {{"fast", growth(&Measurements::fast)}, {"slow", growth(&Measurements::slow)}}},
      {"latency_views",
       {{"mean", latency.mean()}, {"max", latency.max()}, {"samples", latency.samples()}}},
      {"cost",
       {{"no_faults", cost(cost_without_faults(row))}, {"crashes", cost(cost_with_crashes(row))}}},
      {"paper",
       {{"formula", paper ? Json(paper->formula) : Json()},
        {"mean", paper ? Json(paper->mean) : Json()},
        {"max", paper && paper->worst ? Json(*paper->worst) : Json()}}}};
}

}  // namespace

std::vector<SavedTrace> save_traces(std::span<const Row> rows,
                                    const std::filesystem::path& folder) {
  std::vector<SavedTrace> traces;
  for (const Row& row : rows) {
    const auto save = [&](std::string_view claim, const std::string& trace) {
      const auto file = folder / fmt::format("{}-{}.json", row.protocol, claim);
      traces.push_back({row.protocol, std::string(claim), write_new_file(file, trace)});
    };
    const auto* model = std::get_if<Model>(&row.rules);
    for (PropertyResult result : row.results) {
      if (!result.counterexample) continue;
      save(result.property,
           model != nullptr ? write_trace(trace_of(*model, result.counterexample.as<Run>()))
                            : report::subject_of(std::get<nodes::Hello>(row.rules)).tell(result));
    }
    if (model != nullptr && (!row.between_honest_leaders.holds() || !row.after_a_crash.holds()))
      save(responsiveness, write_trace(responsiveness_trace(row, *model)));
  }
  return traces;
}

std::string table_as_text(std::span<const Row> rows, std::span<const SavedTrace> traces,
                          const Options& options) {
  std::string text = markdown_table(rows);
  text += fmt::format(
      "\nProperties: 4 replicas, 1 Byzantine; every run of {}, then {} of {} views.\n"
      "Responsive: the time to an honest proposal stays the same with ten times Δ; {}.\n"
      "Words: the growth from {} to {} replicas, with threshold signatures unless stated.\n"
      "Latency: in views; {}, {}.\n",
      count_in_words(options.views, "view"), count_in_words(options.runs, "random run"),
      default_fuzz_views, timed::timing_in_words({}), small_cluster.replicas,
      large_cluster.replicas, timed::cluster_in_words(large_cluster),
      count_in_words(options.samples, "sample"));
  text += fmt::format(
      "No faults, crashes: {} replicas, with none or {} crashed; all messages and words per "
      "view.\n",
      large_cluster.replicas, large_cluster.crashed);
  if (std::ranges::any_of(rows, [](const Row& row) { return !row.paper; })) {
    text += fmt::format("Nodes: no search, {} and {}, with their own timers.\n",
                        count_in_words(options.for_nodes().runs, "random run"),
                        count_in_words(options.for_nodes().samples, "sample"));
  }
  if (!traces.empty()) text += "\nThe trace of each \"no\", for 'beegees replay':\n";
  for (const SavedTrace& trace : traces) text += "  " + printable(trace.file.string()) + '\n';
  return text;
}

std::string table_as_json(std::span<const Row> rows, std::span<const SavedTrace> traces,
                          const Options& options) {
  Json json{{"views", options.views},
            {"runs", options.runs},
            {"samples", options.samples},
            {"seed", options.seed},
            {"protocols", Json::array()}};
  for (const Row& row : rows) json["protocols"].push_back(row_as_json(row, traces));
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace beegees::comparison
