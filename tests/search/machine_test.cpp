#include "checker/support/machine.hpp"

#include "tests/support/scratch_folder.hpp"

namespace beegees::search {
namespace {

struct AvailableMemory : testing::Test {
  AvailableMemory() { root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n"); }
  ScratchFolder root;
};

TEST_F(AvailableMemory, IsTheMachinesWhereNoGroupHasALimit) {
  root.write("proc/self/cgroup", "0::/user\n");
  root.write("sys/fs/cgroup/user/memory.max", "max\n");
  EXPECT_EQ(available_memory(root.path()), 8000U * 1024);
}

TEST_F(AvailableMemory, IsTheLeastLimitOfAnyGroupAbove) {
  root.write("proc/self/cgroup", "0::/job/step/task\n");
  root.write("sys/fs/cgroup/job/memory.max", "500000\n");
  root.write("sys/fs/cgroup/job/step/memory.max", "700000\n");
  root.write("sys/fs/cgroup/job/step/task/memory.max", "max\n");
  EXPECT_EQ(available_memory(root.path()), 500'000U);
}

TEST_F(AvailableMemory, FindsAContainersLimitAtTheMountPointInVersionOne) {
  root.write("proc/self/cgroup", "5:cpu:/docker/abc\n4:memory:/docker/abc\n0::/\n");
  root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "600000\n");
  EXPECT_EQ(available_memory(root.path()), 600'000U);
}

}  // namespace
}  // namespace beegees::search
