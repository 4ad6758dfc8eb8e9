#pragma once

#include <gtest/gtest.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "tests/support/shell.hpp"

#define EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, text)

namespace beegees::nodes {

/// Runs the command line on nodes that are programs.
struct Programs : testing::Test {
  static std::string source(const std::string& name) {
    return shell_quoted(BEEGEES_SOURCE_DIR "/" + name);
  }
  static std::string node(const std::string& command) { return " --node " + shell_quoted(command); }
  static std::string bad_node(const std::string& fault) {
    return node("python3 -S " + source("tests/nodes/bad_node.py") + " " + fault);
  }
  /// A copy of one of docs/examples/, with the edit of a `sed` script.
  std::string example(const std::string& name, const std::string& edit = "") const {
    const std::string copy = (edit.empty() ? "" : "edited-") + name;
    const std::string original = source("docs/examples/" + name);
    shell.run(fmt::format("sed {} {} >{}", shell_quoted(edit), original, copy));
    EXPECT_EQ(shell.run(fmt::format("cmp {} {}", original, copy)).status, edit.empty() ? 0 : 1);
    return node((name.ends_with(".py") ? "python3 -S " : "node ") + copy);
  }

  /// The command must exit with `status`.
  Shell::Result run(const std::string& arguments, int status) const {
    Shell::Result result = shell.beegees(arguments);
    EXPECT_EQ(result.status, status) << arguments << '\n' << result.out << result.err;
    return result;
  }
  nlohmann::json report_of(const std::string& arguments, int status) const {
    return nlohmann::json::parse(run(arguments + " --json", status).out);
  }
  nlohmann::ordered_json file(const std::string& name) const {
    return nlohmann::ordered_json::parse(read_file(shell.path(name)));
  }

  Shell shell;
};

}  // namespace beegees::nodes
