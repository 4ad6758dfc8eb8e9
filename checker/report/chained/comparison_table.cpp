#include "checker/report/chained/comparison_table.hpp"

#include <algorithm>
#include <ranges>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/fuzz/fuzz.hpp"
#include "checker/replay/recorder.hpp"
#include "checker/report/chained/simulation_report.hpp"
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

std::string verdict_cell(const PropertyResult& result) {
  if (result.verdict == Verdict::violated) return fmt::format("no (view {})", result.views);
  const bool stands = result.verdict == Verdict::holds || result.verdict == Verdict::not_found;
  return std::string(stands ? "yes" : name_of(result.verdict));
}

std::string responsiveness_cell(const Responsiveness& measured) {
  return fmt::format("{} ({:.0f} ms)", measured.holds() ? "yes" : "no", measured.milliseconds);
}

/// One protocol's cells, each with the label of its line.
std::vector<std::pair<std::string, std::string>> cells_of(const Row& row) {
  const auto growth = [&](auto kind, auto scheme) {
    return fmt::format("{:.0f}x", word_growth(row, kind, scheme));
  };
  const timed::Distribution& latency = row.large.latency_views;
  const std::string papers_worst = row.paper.worst ? std::to_string(*row.paper.worst) : "none";
  return {{"", row.model.protocol_name},
          {"Safety", verdict_cell(row.results[0])},
          {"Sequentiality", verdict_cell(row.results[1])},
          {"AHL", verdict_cell(row.results[2])},
          {"CHL", verdict_cell(row.results[3])},
          {"Phases", row.phases ? std::to_string(*row.phases) : "no commit"},
          {"Responsive, honest leaders", responsiveness_cell(row.between_honest_leaders)},
          {"Responsive, after a crash", responsiveness_cell(row.after_a_crash)},
          {"Words, fast view", growth(&Measurements::fast, &Words::threshold)},
          {"Words, slow view", growth(&Measurements::slow, &Words::threshold)},
          {"Words, slow view, SNARKs", growth(&Measurements::slow, &Words::snark)},
          {"Mean latency (paper)", fmt::format("{:.2f} ({:.2f})", latency.mean(), row.paper.mean)},
          {"Worst latency (paper)", fmt::format("{} ({})", latency.max(), papers_worst)}};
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

Trace responsiveness_trace(const Row& row) {
  Trace trace = trace_of(row.model.with({}), row.responsiveness_run);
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
      return saved.protocol == row.model.protocol_name && saved.claim == claim;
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
  Json properties = Json::array();
  for (const PropertyResult& result : row.results) {
    properties.push_back({{"name", result.property},
                          {"verdict", name_of(result.verdict)},
                          {"views", result.views},
                          {"trace", trace_of(result.property)}});
  }
  const timed::Distribution& latency = row.large.latency_views;
  return {{"protocol", row.model.protocol_name},
          {"properties", properties},
          {"phases", row.phases ? Json(*row.phases) : Json()},
          {"responsive",
           {{"between_honest_leaders", responsive(row.between_honest_leaders)},
            {"after_a_crash", responsive(row.after_a_crash)}}},
          {"word_growth",
           {{"fast", growth(&Measurements::fast)}, {"slow", growth(&Measurements::slow)}}},
          {"latency_views",
           {{"mean", latency.mean()}, {"max", latency.max()}, {"samples", latency.samples()}}},
          {"paper",
           {{"formula", row.paper.formula},
            {"mean", row.paper.mean},
            {"max", row.paper.worst ? Json(*row.paper.worst) : Json()}}}};
}

}  // namespace

std::vector<SavedTrace> save_traces(std::span<const Row> rows,
                                    const std::filesystem::path& folder) {
  std::vector<SavedTrace> traces;
  for (const Row& row : rows) {
    const auto save = [&](std::string_view claim, const Trace& trace) {
      const auto file = folder / fmt::format("{}-{}.json", row.model.protocol_name, claim);
      traces.push_back(
          {row.model.protocol_name, std::string(claim), write_new_file(file, write_trace(trace))});
    };
    for (const PropertyResult& result : row.results) {
      if (result.counterexample)
        save(result.property, trace_of(row.model, result.counterexample.as<Run>()));
    }
    if (!row.between_honest_leaders.holds() || !row.after_a_crash.holds()) {
      save(responsiveness, responsiveness_trace(row));
    }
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
