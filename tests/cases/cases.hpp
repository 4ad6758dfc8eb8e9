// A user's checker, whose protocols and properties have slips that are aimed at the tool's limits.
// runs/ has a legal run that shows the harm of each.
#pragma once

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "tests/support/shell.hpp"

namespace beegees {

struct Cases : testing::Test {
  /// A file of this folder, as an argument.
  static std::string file(const std::string& name) {
    return shell_quoted(BEEGEES_SOURCE_DIR "/tests/cases/" + name);
  }

  Shell::Result run(const std::string& arguments) const {
    return shell.run(shell_quoted(BEEGEES_CASES_BINARY) + " " + arguments);
  }

  /// The command must exit with `status`.
  nlohmann::json report_of(const std::string& arguments, int status) const {
    const Shell::Result result = run(arguments + " --json");
    EXPECT_EQ(result.status, status) << arguments << '\n' << result.out << result.err;
    return nlohmann::json::parse(result.out);
  }

  /// "safety holds, chl violated".
  std::string verdicts_of(const std::string& arguments, int status) const {
    const nlohmann::json report = report_of(arguments, status);
    std::string text;
    for (const nlohmann::json& property : report.at("properties")) {
      text += (text.empty() ? "" : ", ") + property.at("name").get<std::string>() + " " +
              property.at("verdict").get<std::string>();
    }
    return text;
  }

  Shell shell;
};

}  // namespace beegees
