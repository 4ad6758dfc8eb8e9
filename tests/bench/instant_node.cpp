// A node that answers at once, so that a campaign's speed is the tool's own. Each timeout sends a
// vote and commits a block, and nothing else does anything.

#include <iostream>
#include <map>
#include <string>

namespace {

int number_after(const std::string& request, std::string_view key) {
  return std::stoi(request.substr(request.find(key) + key.size(), 8));
}

}  // namespace

int main() {
  std::ios::sync_with_stdio(false);
  std::map<int, std::pair<int, int>> instances;  // replica and height
  constexpr auto timer = R"({"set_timer":"view","after":2})";
  for (std::string request; std::getline(std::cin, request); std::cout << '\n' << std::flush) {
    if (request.starts_with(R"({"op":"hello")")) {
      std::cout << R"({"version":1,"name":"instant","signatures":"marked"})";
      continue;
    }
    auto& [replica, height] = instances[number_after(request, R"("instance":)")];
    std::cout << R"({"effects":[)";
    if (request.starts_with(R"({"op":"start")")) {
      replica = number_after(request, R"("replica":)");
      height = 0;
      std::cout << timer;
    } else if (request.starts_with(R"({"op":"timer")")) {
      ++height;
      std::cout << timer << R"(,{"send":{"signed":{"view":)" << height << R"(,"block":"b)" << height
                << R"("},"by":[)" << replica << R"(]},"label":"vote"},{"commit":"b)" << height
                << R"(","height":)" << height << '}';
    }
    std::cout << "]}";
  }
}
