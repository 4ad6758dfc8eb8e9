#include <sys/resource.h>

#include <csignal>

#include "tests/traces/helpers.hpp"
#include "traces/io/files.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"
#include "traces/limits.hpp"
#include "traces/wording.hpp"

namespace beegees {
namespace {

using Names = std::vector<std::string>;

TEST(Names, ASlipGetsTheNearestName) {
  const std::vector<std::string_view> names{"beegees", "beegees-paper", "fast-hotstuff", "jolteon"};
  const auto error = [&](auto typed) {
    return error_of([&] { find_name("protocol", typed, names); });
  };
  EXPECT_EQ(find_name("protocol", "Fast_HotStuff", names), 2U);
  EXPECT_EQ(error("begees"), "unknown protocol 'begees'; did you mean 'beegees'?");
  EXPECT_TRUE(contains(error("joltoen"), "did you mean 'jolteon'?"));
  EXPECT_TRUE(contains(error("paper"), "did you mean 'beegees-paper'?"));
  EXPECT_TRUE(contains(error("raft"), "the choices are beegees, beegees-paper,"));
}

TEST(Text, NothingCanGiveATerminalOrders) {
  EXPECT_EQ(printable("a\x1b[2J\r\n\xc2\x9b\xe2\x80\xa8\xff é"),
            "a\\x1b[2J\\x0d\\n\\u009b\\u2028\\xff é");
  EXPECT_EQ(in_quotes(std::string(1000, 'x')).size(), 65U);
}

TEST(Text, MarkupAndShellWordsStayText) {
  EXPECT_EQ(xml_escaped("<a b='c'>&\"\x01\n"), "&lt;a b=&#39;c&#39;&gt;&amp;&quot;\\x01\n");
  EXPECT_EQ(shell_quoted("0,1,3"), "0,1,3");
  EXPECT_EQ(shell_quoted("it's $HOME"), "'it'\\''s $HOME'");
  EXPECT_EQ(shell_quoted(""), "''");
}

TEST(Wording, ListsAndCountsReadAsEnglish) {
  EXPECT_EQ(replicas_in_words({}), "nobody");
  EXPECT_EQ(replicas_in_words({2}), "replica 2");
  EXPECT_EQ(replicas_in_words({0, 1, 3}), "replicas 0, 1 and 3");
  EXPECT_EQ(replicas_in_words(ReplicaSet::range(0, 67) | ReplicaSet{70}),
            "replicas 0 to 66 and 70");
  const auto time = [](double seconds) {
    return rough_time_in_words(std::chrono::duration<double>(seconds));
  };
  EXPECT_EQ(time(0), "about 1 s");
  EXPECT_EQ(time(43), "about 45 s");
  EXPECT_EQ(time(7000), "about 100 min");
  EXPECT_EQ(time(30'000), "about 8 hours");
  EXPECT_EQ(time(2e6), "about 25 days");
  EXPECT_EQ(time(std::numeric_limits<double>::infinity()), "more than 1,000 days");
  EXPECT_EQ(count_in_words(1, "view"), "1 view");
  EXPECT_EQ(count_in_words(1234567, "view"), "1,234,567 views");
}

TEST(Files, ANewFileNeverReplacesAnother) {
  const ScratchFolder folder;
  EXPECT_EQ(write_new_file(folder / "a.json", "one"), folder / "a.json");
  EXPECT_EQ(write_new_file(folder / "a.json", "two"), folder / "a-2.json");
  EXPECT_EQ(write_new_file(folder / "a.json", "two"), folder / "a-2.json");
  EXPECT_EQ(read_file(folder / "a.json"), "one");
  EXPECT_EQ(folder.names(), (Names{"a-2.json", "a.json"}));
}

TEST(Files, AWriteThatFailsLeavesTheOldFileWhole) {
  const ScratchFolder folder;
  write_file(folder / "a", "old");
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tiny{10, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tiny);
  const std::string error = error_of([&] { write_file(folder / "a", std::string(100, 'x')); });
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);

  EXPECT_TRUE(contains(error, "cannot write " + (folder / "a").string()));
  EXPECT_EQ(read_file(folder / "a"), "old");
  EXPECT_EQ(folder.names(), Names{"a"});
}

TEST(Files, ALinkIsWrittenThrough) {
  const ScratchFolder folder;
  write_file(folder / "real", "old");
  std::filesystem::create_symlink("real", folder / "link");
  write_file(folder / "link", "new");
  EXPECT_TRUE(std::filesystem::is_symlink(folder / "link"));
  EXPECT_EQ(read_file(folder / "real"), "new");
}

TEST(Files, WhatCannotBeReadOrWrittenIsNamed) {
  const ScratchFolder folder;
  EXPECT_TRUE(contains(error_of([&] { read_file(folder / "none"); }), "none: No such file"));
  EXPECT_TRUE(contains(error_of([&] { require_writable(folder / "no/a"); }), "no/a: No such file"));
  EXPECT_TRUE(contains(error_of([&] { require_writable(folder.path()); }), "Is a directory"));

  write_file(folder / "huge", "");
  std::filesystem::resize_file(folder / "huge", max_file_bytes + 1);
  EXPECT_TRUE(contains(error_of([&] { read_file(folder / "huge"); }), "limit of 256 MiB"));
}

}  // namespace
}  // namespace beegees
