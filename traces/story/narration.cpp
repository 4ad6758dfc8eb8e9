#include "traces/story/narration.hpp"

#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "traces/io/text.hpp"
#include "traces/story/summary.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// In the margin, beside a breach.
constexpr std::string_view breach_mark = ">>";

std::string chapters_as_text(const Account& account) {
  const std::size_t margin = fmt::format("View {}", account.views).size();
  std::string text;
  for (auto& [label, lines] : account.chapters()) {
    for (const Note& line : lines) {
      if (line.kind == Note::Kind::breach) label = fmt::format("{:>{}}", breach_mark, margin);
      text += fmt::format("{:<{}}  {}\n", std::exchange(label, ""), margin, printable(line.text));
    }
  }
  return text;
}

/// The steps are numbered from 1, as in the viewer. The last state of each replica follows.
std::string transcript_as_text(const Account& account, std::span<const ToldStep> told) {
  const std::size_t margin = 2 + std::to_string(account.step_count()).size();
  std::string text;
  const auto add_line = [&](std::string_view label, const std::string& words) {
    text += fmt::format("{:>{}}  {}\n", label, margin, printable(words));
  };
  std::map<ReplicaId, std::string> last_states;
  View shown = 0;
  for (std::size_t number = 0; const ToldStep& step : told) {
    if (std::exchange(shown, step.view) != step.view) {
      text += fmt::format(
          "View {}{}{}\n", shown,
          account.has_leaders ? ", led by " + leader_in_words(account.setup, shown) : "",
          account.setup.after_gst(shown) ? ", after GST" : "");
    }
    add_line(std::to_string(++number), step.headline);
    for (const auto& [kind, words] : step.notes) {
      if (kind == Note::Kind::state) last_states[step.replica] = words;
      add_line(kind == Note::Kind::breach ? breach_mark : "",
               kind == Note::Kind::state ? "  [" + words + "]" : "  " + words);
    }
  }
  if (!last_states.empty()) text += "At the end\n";
  for (const auto& [replica, state] : last_states)
    text += fmt::format("  Replica {}  [{}]\n", replica, printable(state));
  return text;
}

std::string framed(const Account& account, const std::string& body,
                   std::span<const ToldStep> told = {}) {
  const std::string& description = account.heading.description;
  std::string text;
  if (!description.empty()) text += fmt::format("Description: {}\n", printable(description));
  text += printable(fmt::format("{}", fmt::join(setting_in_words(account), " "))) + "\n\n";
  if (!body.empty()) text += body + "\n";
  for (const std::string& sentence : ending_in_words(account)) text += printable(sentence) + "\n";
  for (const Cause& cause : causes_in_words(account, told))
    text += (cause.step ? "  " : "") + printable(cause.text) + "\n";
  return text;
}

}  // namespace

std::string narrate(const Account& account) { return framed(account, chapters_as_text(account)); }

std::string narrate_in_full(const Account& account) {
  const std::vector<ToldStep> told = account.told_steps();
  return framed(account, transcript_as_text(account, told), told);
}

}  // namespace beegees
