#pragma once

#include "checker/prove/prove.hpp"

namespace beegees::proving {

/// Derives the lemmas and claims of a contract, each at most once and only when it is needed.
class Lemmas {
 public:
  /// All the arguments must outlive it.
  Lemmas(const Model& model, const Contract& whole, const ProveOptions& options, ThreadPool& pool,
         const Deadline& deadline);

  /// Derives each that has no `from` and that a target turns out to rest on.
  void find_uses(const Places& targets);
  /// Those that it has not tried yet.
  void derive_all(Places lemmas);

  /// A lemma without `from` uses what was found for it, or nothing.
  const Contract& contract() const { return found_; }
  const Derivation& derivation(std::size_t lemma) const { return derivations_[lemma]; }
  /// Those that are installed.
  const Solvers& solvers() const { return solvers_; }
  /// A sentence about the others, or nothing.
  const std::string& missing_solvers() const { return missing_; }

 private:
  std::optional<Disproof> find_run(const Statement& lemma) const;
  Derivation derive_in(const Contract& contract, std::size_t lemma) const;
  /// Returns whether there was any.
  bool derive_next(const Places& targets);
  /// Returns whether any lemma has another proof now.
  bool avoid_what_is_lost(const Places& targets);
  void doubt(std::size_t lemma);

  const Model& model_;
  const Contract& whole_;
  const ProveOptions& options_;
  ThreadPool& pool_;
  Solvers solvers_;
  std::string missing_;
  Contract found_ = whole_;
  std::vector<Derivation> derivations_{whole_.statements.size()};
  /// Broken, left open, or resting on such a statement.
  std::vector<bool> is_lost_ = std::vector<bool>(whole_.statements.size());
};

}  // namespace beegees::proving
