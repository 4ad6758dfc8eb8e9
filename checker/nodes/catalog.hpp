#pragma once

#include "checker/nodes/host.hpp"
#include "core/nodes/node.hpp"

namespace beegees::nodes {

/// The built-in nodes, then those that the program has added. Where both have one of a name, only
/// the program's is here.
const std::vector<Definition>& registered_nodes();
bool is_built_in(const Definition& node);

/// A node in C++, with some of its mutations.
class Variant {
 public:
  /// `node` must outlive it. Throws `InputError` for an unknown mutation.
  explicit Variant(const Definition& node, std::span<const std::string> mutations = {});

  const Definition& node() const { return *node_; }
  const std::vector<std::string>& mutations() const { return mutations_; }
  Hello hello() const { return {node_->name, true, node_->claims}; }

 private:
  const Definition* node_;
  std::vector<std::string> mutations_;
};

/// It runs the node in this process.
std::unique_ptr<Host> host_for(const Variant& variant);

}  // namespace beegees::nodes
