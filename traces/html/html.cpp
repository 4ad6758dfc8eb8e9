// The page is the viewer in page/, with the run inside it as JSON. page/types.d.ts has its types.

#include "traces/html/html.hpp"

#include <ranges>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <boost/algorithm/string/replace.hpp>

#include "traces/io/text.hpp"
#include "traces/json/compose.hpp"
#include "traces/story/summary.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

using json::array_of;
using json::object_of;

constexpr std::string_view empty_page =
#include "traces/html/page.inc"
    ;

constexpr auto number = [](std::integral auto value) { return std::to_string(value); };

std::string number_or_null(const auto& optional) { return optional ? number(*optional) : "null"; }

std::string text(std::string_view words) { return json::quote(printable(words)); }

std::string block_data(const Drawing::Block& block) {
  return object_of({{"name", text(block.name)},
                    {"view", number(block.view)},
                    {"maker", number_or_null(block.maker)},
                    {"parent", number(block.parent)},
                    {"missingParent", text(block.missing_parent)},
                    {"invalid", block.is_valid ? "false" : "true"},
                    {"made", number(block.made)},
                    {"commits", array_of(block.commits, number)}});
}

std::string link_data(const Drawing::Link& link) {
  return object_of({{"label", text(link.label)},
                    {"line", text(link.line)},
                    {"replica", number(link.replica)},
                    {"step", number_or_null(link.step)},
                    {"use", text(link.use)}});
}

std::string note_data(const Note& note) {
  constexpr std::array kinds{"reason", "detail", "state", "malformed", "breach"};
  return object_of(
      {{"kind", text(kinds.at(static_cast<std::size_t>(note.kind)))}, {"text", text(note.text)}});
}

std::string step_data(const ToldStep& told, const Drawing::Step& drawn) {
  const auto mark = [](const Drawing::Mark& one) {
    return object_of({{"shape", text(one.shape)}, {"label", text(one.label)}});
  };
  const auto cell = [](const auto& words) { return array_of(words, text); };
  return object_of({{"replica", number(told.replica)},
                    {"view", number(told.view)},
                    {"headline", text(told.headline)},
                    {"notes", array_of(told.notes, note_data)},
                    {"holdsBack", told.holds_back ? "true" : "false"},
                    {"marks", array_of(drawn.marks, mark)},
                    {"links", array_of(drawn.links, link_data)},
                    {"block", number_or_null(drawn.block)},
                    {"commit", text(drawn.commit)},
                    {"state", array_of(drawn.state, cell)}});
}

std::string view_data(const Account& account, View view) {
  if (!account.has_leaders)
    return object_of({{"view", number(view)}, {"leader", "null"}, {"caption", text("")}});
  const Setup& setup = account.setup;
  const char* time = !setup.gst ? "" : setup.after_gst(view) ? ", after GST" : ", before GST";
  return object_of({{"view", number(view)},
                    {"leader", number(setup.config.leader_of(view))},
                    {"caption", text("led by " + leader_in_words(setup, view) + time)}});
}

std::string violation_data(const Account::Outcome& outcome) {
  return object_of({{"name", text(outcome.property)},
                    {"view", number(outcome.views)},
                    {"explanation", text(outcome.explanation)},
                    {"definition", text(definition_in_words(outcome))},
                    {"blamed", array_of(outcome.blocks, number)},
                    {"step", number(outcome.step)}});
}

/// What stands above the board.
std::string header_data(const Account& account, std::span<const ToldStep> told) {
  std::string description = account.heading.description;
  std::string setting = fmt::format("{}", fmt::join(setting_in_words(account), " "));
  std::vector<Account::Outcome> violations;
  for (const Account::Outcome& outcome : account.outcomes) {
    if (outcome.verdict != Verdict::violated) {
      setting += fmt::format(" · {}: {}", outcome.property, name_of(outcome.verdict));
      continue;
    }
    violations.push_back(outcome);
    // A saved counterexample describes itself by its violation, which stands above already.
    if (description.ends_with(": " + outcome.explanation + ".")) description.clear();
  }
  std::ranges::stable_sort(violations, {}, &Account::Outcome::step);
  std::vector<Cause> remarks = causes_in_words(account, told);
  for (const std::string& sentence : course_in_words(account)) remarks.push_back({sentence});
  const auto remark = [](const Cause& one) {
    return object_of({{"text", text(one.text)}, {"step", number_or_null(one.step)}});
  };
  const Heading& heading = account.heading;
  return object_of({{"rules", text(rules_in_words(heading.protocol, heading.mutations))},
                    {"setting", text(setting)},
                    {"description", text(description)},
                    {"violations", array_of(violations, violation_data)},
                    {"remarks", array_of(remarks, remark)}});
}

std::string run_data(const Account& account, const Drawing& drawing) {
  const Setup& setup = account.setup;
  const std::vector<ToldStep> told = account.told_steps();
  std::set<View> views;
  for (const ToldStep& step : told) views.insert(step.view);
  for (const Drawing::Block& block : drawing.blocks) views.insert(block.view);
  views.erase(0);

  const auto role = [&](ReplicaId replica) {
    if (setup.byzantine.contains(replica)) return text("Byzantine");
    return text(setup.crashed.contains(replica) ? "may crash" : "");
  };
  const auto step = [&](std::size_t at) { return "\n" + step_data(told[at], drawing.steps[at]); };
  return object_of({{"header", header_data(account, told)},
                    {"roles", array_of(ReplicaSet::range(0, setup.config.replicas), role)},
                    {"gst", number_or_null(setup.gst)},
                    {"loop", number_or_null(account.loop_view)},
                    {"views", array_of(views, [&](View view) { return view_data(account, view); })},
                    {"stateTitles", array_of(drawing.state_titles, text)},
                    {"blocks", array_of(drawing.blocks, block_data)},
                    {"steps", array_of(std::views::iota(0UL, told.size()), step)},
                    drawing.extension});
}

}  // namespace

std::string write_html(const Account& account, const Drawing& drawing) {
  // Inside a script element, only "<" can start something that the HTML parser acts on.
  const std::string data = boost::replace_all_copy(run_data(account, drawing), "<", "\\u003c");
  return boost::replace_first_copy(std::string(empty_page), "{{run}}", data);
}

}  // namespace beegees
