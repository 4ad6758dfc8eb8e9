#include "checker/cli/node_flags.hpp"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/cli/protocols.hpp"
#include "checker/nodes/replay.hpp"
#include "checker/report/chained/simulation_report.hpp"
#include "checker/report/terminal.hpp"
#include "traces/formats/common.hpp"
#include "traces/input_error.hpp"
#include "traces/io/text.hpp"
#include "traces/nodes/words.hpp"
#include "traces/wording.hpp"

namespace beegees::cli {
namespace {

bool is_given(const report::Invocation& invocation, std::string_view flag) {
  return invocation.without({flag}).arguments.size() != invocation.arguments.size();
}

nodes::Time parse_progress_time(const std::string& text) {
  const double delays = parse_real(text);
  if (delays < 1 || delays > 1e9) throw InputError("must be from 1 to 1000000000");
  return std::llround(delays * nodes::max_delay);
}

std::string stakes_in_words(const nodes::Scope& scope) {
  const std::vector<std::uint64_t>& weights = scope.weights;
  const bool are_equal = std::ranges::adjacent_find(weights, std::not_equal_to{}) == weights.end();
  if (are_equal || scope.byzantine || scope.crashed > 0) {
    const std::size_t most = scope.crashed > 0 ? 0 : Config{weights.size()}.tolerated_faults();
    return timed::faults_in_words({weights.size(), scope.byzantine.value_or(most), scope.crashed}) +
           (are_equal ? "" : fmt::format(", stakes {}", fmt::join(weights, ",")));
  }
  return fmt::format("{} replicas, stakes {}, under a third of the stake Byzantine", weights.size(),
                     fmt::join(weights, ","));
}

}  // namespace

void ProgramFlags::declare(Flags& flags, const std::string& help) {
  flags.text("--node", "COMMAND", help, command);
  flags.seconds("--reply-time",
                fmt::format("How long a node may take over one reply (default: {:g})",
                            nodes::Program{}.reply_time.count()),
                reply_time);
}

nodes::MakeHost ProgramFlags::host_maker() const {
  nodes::Program program{command.value()};
  if (trimmed(program.command).empty()) throw InputError("--node: the command is empty");
  program.reply_time = reply_time.value_or(program.reply_time);
  return [program] { return nodes::host_for(program); };
}

void NodeScopeFlags::declare(Flags& flags) {
  flags.option(
      "--weights", "LIST", "For a node: each replica's stake, as in 1,1,1,1,6",
      [this](const std::string& text) { weights = parse_numbers(text, 1, nodes::max_weight); });
  flags.option("--progress-time", "K", "For a node: a commit is due within K times Δ after GST",
               [this](const std::string& text) { progress_time = parse_progress_time(text); });
  flags.toggle("--unaltered", "For a node: use twins alone, and alter no message", is_unaltered);
}

nodes::Scope NodeScopeFlags::scope(const BoundsFlags& bounds_flags,
                                   const report::Invocation& invocation) const {
  const auto& [faults, given] = bounds_flags;
  if (!weights.empty() && is_given(invocation, "--replicas") && faults.replicas != weights.size()) {
    throw InputError(fmt::format("--weights has {}, but --replicas is {}",
                                 count_in_words(weights.size(), "stake"), faults.replicas));
  }
  if (given.gst.kind == GstPolicy::Kind::fixed)
    throw InputError("for a node, GST is an instant and not a view: --gst takes 'any' or 'never'");
  if (!given.views) throw InputError("fuzz needs a number for --views");
  nodes::Scope scope{
      .weights = weights.empty() ? std::vector<std::uint64_t>(faults.replicas, 1) : weights,
      .byzantine = faults.byzantine,
      .crashed = faults.crashed.value_or(0),
      .restarts = given.restarts,
      .views = *given.views,
      .leaders = given.leaders,
      .has_gst = given.gst.kind == GstPolicy::Kind::any,
      .may_alter = !is_unaltered,
      .progress_time = progress_time};
  if (faults.crashed) scope.byzantine = faults.byzantine.value_or(0);
  validate(scope);
  if (!scope.is_tolerable())
    report::print_warning(
        "the faulty replicas hold a third of the stake or more, which no protocol tolerates");
  return scope;
}

std::string scope_in_words(const nodes::Scope& scope, const nodes::Hello& hello) {
  std::vector<std::string> parts{stakes_in_words(scope)};
  parts.emplace_back(hello.marks_signatures && scope.may_alter ? "twins and altered messages"
                                                               : "twins alone");
  if (scope.byzantine == 0) parts.pop_back();
  const bool is_any_leader = scope.leaders.kind == LeaderPolicy::Kind::all;
  parts.push_back(is_any_leader ? "random leaders" : timed::leaders_in_words(scope.leaders));
  if (!scope.has_gst) parts.emplace_back("no GST");
  parts.push_back(scope.restarts > 0 ? count_in_words(scope.restarts, "restart") : "no restarts");
  if (scope.progress_time)
    parts.push_back("commits due within " + nodes::time_in_words(*scope.progress_time));
  return fmt::format("{}", fmt::join(parts, ", "));
}

nodes::Trace replay_node_trace(const json::Value& root, const ReplayOptions& options,
                               nodes::Host* host) {
  if (options.scenario.value_or(1) != 1) root.fail("--scenario: the file has only one run");
  nodes::ReplayOptions how{options.properties, options.extra_property, options.until, host};
  if (host != nullptr || (!options.protocol && options.mutations.empty() && !options.rules_changed))
    return nodes::replay(root, how);

  const Heading heading = formats::read_heading(root);
  const bool is_overridden = options.protocol || !options.mutations.empty();
  const std::string name = options.protocol.value_or(heading.protocol);
  const auto node = node_named(name, is_overridden ? options.mutations : heading.mutations);
  if (!node) root.fail("this is the trace of a node, and " + name + " is a chained protocol");
  const std::unique_ptr<nodes::Host> own = host_for(*node);
  how.host = own.get();
  how.mutations = node->mutations();
  return nodes::replay(root, how);
}

void require_no_node(const json::Value& root, const ReplayOptions& options) {
  if (const auto node = node_named(options.protocol, {}))
    root.fail("this is not the trace of a node, so " + node->node().name + " cannot play it");
}

void refuse_flags(const report::Invocation& invocation,
                  std::initializer_list<std::string_view> flags, std::string_view why) {
  for (const std::string_view flag : flags) {
    if (is_given(invocation, flag)) throw InputError(fmt::format("{} {}", flag, why));
  }
}

}  // namespace beegees::cli
