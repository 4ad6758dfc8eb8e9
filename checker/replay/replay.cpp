#include "checker/replay/replay.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include <fmt/format.h>

#include "checker/model/catalog.hpp"
#include "checker/replay/players.hpp"
#include "checker/replay/recorder.hpp"
#include "traces/formats/common.hpp"
#include "traces/input_error.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"
#include "traces/trace_format.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

/// A file may come from a program with protocols, mutations or properties of its own. Throws
/// `InputError` if it names one that this program lacks and `options` do not replace. The message
/// gives the flags that run the file all the same.
void require_known_names(const json::Value& root, const Heading& heading,
                         const ReplayOptions& options) {
  using Names = std::vector<std::string>;
  std::string_view first_key;
  std::string first_error;
  const auto known_among = [&](std::string_view key, const Names& names, const auto& look_up) {
    Names known;
    for (const std::string& name : names) {
      try {
        look_up(name);
        known.push_back(name);
      } catch (const InputError& error) {
        if (first_key.empty()) std::tie(first_key, first_error) = std::pair(key, error.what());
      }
    }
    return known;
  };
  std::string flags;
  const auto advise = [&](std::string_view flag, const Names& values) {
    for (const std::string& value : values)
      flags += fmt::format(" {} {}", flag, shell_quoted(value));
  };
  const auto protocol = [](const std::string& name) { make_model(name); };
  const auto mutation = [&](const std::string& name) { make_model(heading.protocol, {&name, 1}); };
  const auto property = [](const std::string& name) { make_model("beegees", {}, {&name, 1}); };

  if (!options.protocol && known_among("protocol", {heading.protocol}, protocol).empty()) {
    advise("--protocol", {"beegees"});
  } else if (!options.protocol && options.mutations.empty()) {
    if (const Names known = known_among("mutations", heading.mutations, mutation);
        known != heading.mutations) {
      advise("--protocol", {heading.protocol});
      advise("--mutate", known);
    }
  }
  if (options.properties.empty()) {
    const Names known = known_among("violates", heading.violates, property);
    if (known != heading.violates) advise("--property", known.empty() ? Names{"safety"} : known);
  }
  if (first_key.empty()) return;
  root.find(first_key).value_or(root).fail(fmt::format(
      "{}{} If it is your own, use the checker that has it. To run the file without it, add{}",
      first_error, first_error.ends_with('?') ? "" : ".", flags));
}

Model model_for(const Heading& heading, const ReplayOptions& options) {
  const std::string protocol = options.protocol.value_or(heading.protocol);
  const bool overridden = options.protocol || !options.mutations.empty();
  std::vector<std::string> properties = options.properties;
  if (properties.empty()) {
    for (const Property* claim : make_model(protocol).properties)
      properties.emplace_back(claim->name);
    properties.insert(properties.end(), heading.violates.begin(), heading.violates.end());
  }
  // Without it, a run that breaks a guarantee of GST is no run at all.
  if (std::ranges::count(heading.violates, synchrony_property().name) > 0)
    properties.emplace_back(synchrony_property().name);
  if (options.extra_property) properties.push_back(*options.extra_property);
  return make_model(protocol, overridden ? options.mutations : heading.mutations, properties);
}

bool has_other_rules(const Model& model, const Heading& heading) {
  const auto covers = [](const auto& names, const auto& others) {
    return std::ranges::all_of(others, [&](const std::string& other) {
      return std::ranges::any_of(names, [&](const auto& name) { return same_name(name, other); });
    });
  };
  return !same_name(model.protocol_name, heading.protocol) ||
         !covers(model.mutations, heading.mutations) || !covers(heading.mutations, model.mutations);
}

/// Whether the file's protocol is a built-in one whose rules have changed since its release.
bool has_been_corrected(const Heading& heading) {
  constexpr auto last_corrections =
      std::to_array<std::pair<std::string_view, const char*>>({{"hotstuff", "0.2.0"},
                                                               {"jolteon", "0.2.0"},
                                                               {"fast-hotstuff", "0.2.0"},
                                                               {"casper-ffg", "0.2.0"}});
  if (heading.release.empty() || !is_built_in(heading.protocol)) return false;
  return std::ranges::any_of(last_corrections, [&](const auto& last) {
    return same_name(last.first, heading.protocol) &&
           strverscmp(heading.release.c_str(), last.second) < 0;
  });
}

/// A trace that does not fit rules that have been corrected since is played as it was recorded.
Replay play_in_file(const json::Value& root, const Model& model, const Trace& trace,
                    const PlayOptions& options) try {
  try {
    return play_trace(model, trace, options);
  } catch (const Mismatch&) {
    if (!has_been_corrected(trace.heading)) throw;
    return play_as_recorded(model, trace, options.until);
  }
} catch (const Mismatch& mismatch) {
  root.at("events").items()[mismatch.index].fail(fmt::format(
      "the trace no longer fits the code: {}; --rules-changed runs it as far as it goes",
      mismatch.what()));
}

Replay play_in_file(const json::Value& root, const Model& model, const Scenario& scenario,
                    const PlayOptions& options) try {
  return play_scenario(model, scenario, options);
} catch (const Mismatch& mismatch) {
  const json::Value view = root.at("views").items()[mismatch.index];
  (mismatch.proposal ? view.at("proposals").items()[*mismatch.proposal] : view)
      .fail(mismatch.what());
} catch (const InputError& error) {
  root.at("views").fail(error.what());
}

/// Other rules do not excuse a scenario that breaks GST's guarantees in the same way under its own.
void require_fit_to_own_rules(const json::Value& root, const Scenario& scenario,
                              const std::string& stopped) {
  if (stopped.find("after GST") == std::string::npos) return;
  std::optional<Model> own;
  try {
    own = make_model(scenario.heading.protocol, scenario.heading.mutations);
  } catch (const InputError&) {
    return;  // This program does not have them.
  }
  if (play_scenario(*own, scenario, {.rules_changed = true}).trace.stopped == stopped) {
    play_in_file(root, *own, scenario, {});
  }
}

template <class Script>
Replay replay_script(const json::Value& root, const Script& script, const ReplayOptions& options) {
  if (options.scenario.value_or(1) != 1) root.fail("--scenario: the file has only one run");
  const Heading& heading = script.heading;
  require_known_names(root, heading, options);
  const Model model = model_for(heading, options);
  const bool names_rules = options.protocol || !options.mutations.empty();
  const bool is_outdated = std::same_as<Script, Trace> && has_been_corrected(heading);
  const bool rules_changed =
      is_outdated ? names_rules : options.rules_changed || has_other_rules(model, heading);
  Replay replay = play_in_file(root, model, script, {options.until, rules_changed});
  if constexpr (std::same_as<Script, Scenario>) {
    if (!options.rules_changed) require_fit_to_own_rules(root, script, replay.trace.stopped);
  }

  Account& account = replay.trace;
  // A run that goes to its end shows an attack to fail only if its aim was judged.
  const bool aim_judged = !heading.violates.empty() && options.properties.empty() && !options.until;
  account.attack_was_tried = rules_changed && (!account.stopped.empty() || aim_judged);
  const bool is_another_run =
      rules_changed &&
      (!account.departure.empty() || !account.stopped.empty() || account.attack_failed());
  account.heading.description = is_another_run ? "" : heading.description;
  return replay;
}

void replay_twins(const json::Value& root, const ReplayOptions& options,
                  const std::function<void(Replay)>& take) {
  const twins::File file = twins::read(root);
  const std::size_t count = file.scenarios.size();
  if (options.scenario > count) {
    root.fail("--scenario: the file has only " + count_in_words(count, "scenario"));
  }
  const Model model = model_for({.protocol = "beegees"}, options);
  for (std::size_t number = options.scenario.value_or(1);
       number <= options.scenario.value_or(count); ++number) {
    Replay replay{model, trace_of(model, play_twins(model, file, number - 1, options.until))};
    replay.trace.heading.description = twins::describe(file, number - 1);
    if (count > 1) replay.scenario = number;
    take(std::move(replay));
  }
}

}  // namespace

void replay_each(const json::Document& document, const ReplayOptions& options,
                 const std::function<void(Replay)>& take) {
  const json::Value root = document.root();
  if (twins::is_twins(root)) return replay_twins(root, options, take);
  if (!root.is_object() || !root.find("format")) {
    root.fail("this is not a trace, a scenario or a Twins file: it has no 'format' key");
  }
  if (formats::read_choice(root.at("format"), "format", {trace_format, scenario_format}) ==
      trace_format) {
    take(replay_script(root, read_trace(root), options));
  } else {
    take(replay_script(root, read_scenario(root), options));
  }
}

Replay replay(const json::Document& document, const ReplayOptions& options) {
  std::optional<Replay> chosen;
  replay_each(document, options, [&](Replay next) {
    const auto violates = [](const Replay& run) { return run.trace.first_violation() != nullptr; };
    if (!chosen || (violates(next) && !violates(*chosen))) chosen = std::move(next);
  });
  return std::move(chosen).value();
}

Replay replay_file(const std::filesystem::path& file, const ReplayOptions& options) {
  return replay(json::Document(file), options);
}

}  // namespace beegees
