// A node as a child process. One death takes all the instances in the process with it, so the host
// keeps what each was asked, and can bring any of them back in another process.

#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "checker/nodes/host.hpp"
#include "checker/support/cut_short.hpp"
#include "checker/support/shell_command.hpp"
#include "traces/input_error.hpp"
#include "traces/io/text.hpp"
#include "traces/nodes/wire.hpp"

namespace beegees::nodes {
namespace {

std::string excerpt_of(std::string_view line) {
  constexpr std::size_t longest = 400;
  line = trimmed(line);
  if (line.empty()) return "an empty line";
  return std::string(line.substr(0, longest)) + (line.size() > longest ? "..." : "");
}

class ProgramHost final : public Host {
 public:
  explicit ProgramHost(Program program) : program_(std::move(program)), hello_(launch()) {}

  const Hello& hello() const override { return hello_; }

  void begin(const Cluster& cluster) override {
    cluster_ = cluster;
    instances_.clear();
  }

  Effects step(InstanceId id, const Event& event) override {
    Instance& instance = instances_[id];
    if (std::holds_alternative<Start>(event)) instance.lives_from = instance.exchanges.size();
    std::string request = request_for(cluster_, id, event);
    restore(instance, instance.lives_from);
    Answer answer = ask(request);
    if (answer.has_died && !is_impatient_) answer = ask_alone(instance, request, answer);
    if (answer.has_died) return std::move(answer.effects);
    instance.exchanges.push_back({std::move(request), answer.effects});
    return std::move(answer.effects);
  }

  // Another process has other addresses and hash seeds, as that of a later replay will.
  void require_determinism(const Run& /*run*/) override {
    child_.reset();
    for (auto& [id, instance] : instances_) restore(instance, 0);
  }

  void set_impatient(bool is_impatient) override { is_impatient_ = is_impatient; }

 private:
  struct Exchange {
    std::string request;
    Effects effects;
  };

  struct Instance {
    std::vector<Exchange> exchanges{};
    std::size_t lives_from = 0;  ///< Its last start.
    std::uint64_t process = 0;   ///< The number of the one that it lives in.
  };

  struct Answer {
    Effects effects;
    bool has_died = false;
    bool has_hung = false;
  };

  Hello launch() {
    try {
      child_.emplace(program_.command);
    } catch (const CutShort& error) {
      throw InputError(error.what());
    }
    ++process_;
    const Seconds start_time = std::max(program_.reply_time, Seconds{2});
    const std::string request = hello_request();
    const std::optional<Value> reply = reply_to(request, start_time);
    if (!reply) {
      const Fail death = last_words(start_time);
      const char* advice = child_->output().empty() && death.why.starts_with("does not")
                               ? "; it must flush each reply, and --reply-time gives it longer"
                               : "";
      throw InputError(fmt::format("the node {} when it is asked {}{}{}", death.why,
                                   excerpt_of(request), advice, errors_in_words(death)));
    }
    return read_reply(request, [&] { return read_hello(*reply); });
  }

  /// Brings the instance to where it was, if that was in a process that has ended.
  void restore(Instance& instance, std::size_t first) {
    if (!child_ && launch() != hello_)
      throw InputError("the node is not deterministic: its reply to hello has changed");
    if (std::exchange(instance.process, process_) == process_) return;
    for (const auto& [request, effects] : std::span(instance.exchanges).subspan(first)) {
      const Answer again = ask(request, program_.reply_time);
      if (again.effects != effects) fail_for_difference(request, {effects}, again);
    }
  }

  /// An instance is to blame for a death only if it dies with no other in the process.
  Answer ask_alone(Instance& instance, const std::string& request, const Answer& death) {
    restore(instance, instance.lives_from);
    Answer again = ask(request);
    // A busy machine can pass for a hang.
    if (!again.has_died && !death.has_hung) fail_for_difference(request, death, again);
    return again;
  }

  Answer ask(const std::string& request) {
    constexpr Seconds least_patience{0.05};
    const Seconds brief = std::min(std::max(least_patience, 4 * slowest_), program_.reply_time);
    return ask(request, is_impatient_ ? brief : program_.reply_time);
  }

  Answer ask(const std::string& request, Seconds patience) {
    const Deadline stopwatch;
    if (const std::optional<Value> reply = reply_to(request, patience)) {
      slowest_ = std::max(slowest_, stopwatch.elapsed());
      return {read_reply(request, [&] { return read_effects(*reply, cluster_.replicas()); })};
    }
    Answer death{{last_words(program_.reply_time)}, true, stopwatch.elapsed() >= patience};
    child_.reset();
    return death;
  }

  /// Nothing, if the process dies or hangs.
  std::optional<Value> reply_to(const std::string& request, Seconds patience) {
    using enum ShellCommand::Outcome;
    child_->send(request);
    const auto outcome = child_->await("\n", patience, max_line_bytes);
    if (outcome == ended || outcome == timed_out) return {};
    return read_reply(request, [&] {
      const std::string& output = child_->output();
      if (outcome == too_long)
        throw InputError(
            fmt::format("it is longer than the limit of {} MiB", max_line_bytes >> 20));
      const std::size_t end = output.find('\n');
      Value reply = parse_value(std::string_view(output).substr(0, end));
      if (end + 1 != output.size()) throw InputError("it has more than one line");
      return reply;
    });
  }

  template <class Read>
  std::invoke_result_t<Read> read_reply(const std::string& request, const Read& read) const try {
    return read();
  } catch (const InputError& error) {
    throw InputError(fmt::format("the node's reply is wrong: {}. Request: {} Reply: {}",
                                 error.what(), excerpt_of(request), excerpt_of(child_->output())));
  }

  Fail last_words(Seconds limit) {
    const bool has_begun = !child_->output().empty();
    const std::string silence = fmt::format("does not {} within {:g} s",
                                            has_begun ? "end its line" : "reply", limit.count());
    return {child_->stop().value_or(silence), child_->last_lines()};
  }

  static std::string errors_in_words(const Fail& death) {
    if (death.last_lines.empty()) return "";
    return fmt::format(". Its standard error ends: {}", fmt::join(death.last_lines, " | "));
  }

  [[noreturn]] static void fail_for_difference(const std::string& request, const Answer& first,
                                               const Answer& second) {
    // The first difference may be far into the reply.
    const std::ptrdiff_t alike =
        std::ranges::mismatch(first.effects, second.effects).in1 - first.effects.begin();
    const auto in_words = [&](const Answer& answer) -> std::string {
      if (answer.has_died) {
        const auto& death = std::get<Fail>(answer.effects.front());
        return "it " + death.why + errors_in_words(death);
      }
      if (alike == std::ssize(answer.effects)) return "none";
      return excerpt_of(json_of(value_of(answer.effects.begin()[alike])));
    };
    throw InputError(fmt::format(
        "the node is not deterministic, or its instances share state: the same requests to one "
        "instance got two replies. Request: {} Effect {} of the first reply: {} Of the second: {}",
        excerpt_of(request), alike + 1, in_words(first), in_words(second)));
  }

  const Program program_;
  std::optional<ShellCommand> child_;
  std::uint64_t process_ = 0;
  const Hello hello_;
  Cluster cluster_;
  std::map<InstanceId, Instance> instances_;
  Seconds slowest_{};
  bool is_impatient_ = false;
};

}  // namespace

std::unique_ptr<Host> host_for(const Program& program) {
  return std::make_unique<ProgramHost>(program);
}

}  // namespace beegees::nodes
