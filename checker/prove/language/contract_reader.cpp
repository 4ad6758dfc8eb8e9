#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "checker/prove/language/contract.hpp"
#include "checker/prove/language/formula_reader.hpp"
#include "traces/input_error.hpp"
#include "traces/io/files.hpp"
#include "traces/io/names.hpp"
#include "traces/io/text.hpp"

namespace beegees::proving {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view format_version = "1";
constexpr std::size_t most_definitions = 500;

struct BuiltInText {
  std::string_view name;
  std::string_view source;
};

constexpr std::array built_in_texts{
#include "checker/prove/contracts.inc"
};

/// The first symbol that one replica could not evaluate alone, or null. `is_self` is by slot.
const Symbol* first_foreign(const Formula& formula, const std::vector<bool>& is_self) {
  std::vector<bool> are_self;
  for (const Formula& operand : formula.operands) {
    if (const Symbol* symbol = first_foreign(operand, is_self)) return symbol;
    const bool is_variable = operand.kind == Formula::Kind::variable;
    const std::size_t slot = is_variable ? operand.variables[0].slot : is_self.size();
    are_self.push_back(slot < is_self.size() && is_self[slot]);
  }
  if (formula.definition) return first_foreign(formula.definition->body, are_self);
  if (formula.symbol == nullptr || formula.symbol->reach == Symbol::Reach::message) return nullptr;
  return formula.symbol->reach == Symbol::Reach::replica && are_self[0] ? nullptr : formula.symbol;
}

/// What the files that were read so far have declared.
struct Declarations {
  Contract contract;
  std::vector<Statement> goals{};
  std::set<std::string> files{};
  /// The names that a later statement cannot take.
  std::set<std::string> reserved{};
};

void read_named(Declarations& declared, const std::string& name, const fs::path& folder);

class FileReader {
 public:
  FileReader(Declarations& declared, const Source& source, bool is_built_in)
      : declared_(declared), tokens_(source), file_(source.name), is_built_in_(is_built_in) {}

  void read() {
    if (!tokens_.accept("contract"))
      tokens_.fail_expecting("'contract 1', which starts a contract");
    const Token version = tokens_.take(Token::Kind::number, "the format's version");
    if (version.spelling != format_version) {
      tokens_.fail(version, fmt::format("this release reads contracts of version {}, not {}",
                                        format_version, in_quotes(version.spelling)));
    }
    while (tokens_.next().kind != Token::Kind::end) read_declaration();
  }

 private:
  using Kind = Statement::Kind;

  void read_declaration() {
    const Token keyword = tokens_.next();
    if (file_ != "world" &&
        (tokens_.is_at("world") || tokens_.is_at("network") || tokens_.is_at("goal"))) {
      tokens_.fail(keyword,
                   "only the built-in contract 'world' may say what the world gives, or "
                   "what a goal is");
    }
    if (tokens_.accept("include")) return read_include();
    if (tokens_.accept("define")) return read_definition();
    if (tokens_.accept("goal")) return declared_.goals.push_back(read_clause(Kind::lemma));
    if (tokens_.accept("world")) return statements_.push_back(read_clause(Kind::world));
    if (tokens_.accept("network")) return statements_.push_back(read_clause(Kind::network));
    if (tokens_.accept("code")) return statements_.push_back(read_code_clause());
    if (tokens_.accept("lemma")) return statements_.push_back(read_lemma(Kind::lemma));
    if (tokens_.accept("claim")) return statements_.push_back(read_claim());
    tokens_.fail_expecting("'include', 'define', 'code', 'lemma' or 'claim'");
  }

  void read_include() {
    const bool is_quoted = tokens_.next().kind == Token::Kind::text;
    const Token name = is_quoted ? tokens_.take(Token::Kind::text, "")
                                 : tokens_.take_name("a built-in contract, or a file in quotes");
    try {
      read_named(declared_, std::string(name.spelling), fs::path(file_).parent_path());
    } catch (const InputError& error) {
      tokens_.fail(name, error.what());
    }
  }

  void read_definition() {
    if (definitions_.size() == most_definitions)
      tokens_.fail(tokens_.next(), "too many definitions");
    FormulaReader reader(tokens_, definitions_);
    std::string name = reader.read_new_name();
    std::vector<Variable> parameters;
    if (tokens_.accept("(")) {
      parameters = reader.read_variables();
      tokens_.expect(")");
    }
    tokens_.expect("=");
    definitions_.push_back(std::make_shared<const Definition>(
        Definition{std::move(name), std::move(parameters), reader.read_formula()}));
  }

  /// Built-in contracts gain statements with each release, so their names are free but for claims.
  Statement read_name(Kind kind) {
    const Token name = tokens_.take_name("a name");
    Statement statement{kind, std::string(name.spelling), {}, {Formula::Kind::all}};
    const std::string folded = folded_name(name.spelling);
    if (is_built_in_ && kind != Kind::claim) {
      statement.is_hidden = declared_.reserved.contains(folded);
    } else if (!declared_.reserved.insert(folded).second) {
      tokens_.fail(name, "there is already a statement named " + in_quotes(name.spelling));
    }
    for (Statement& other : statements_)
      other.is_hidden |= other.name == statement.name && !statement.is_hidden;
    return statement;
  }

  Statement read_heading(Kind kind) {
    Statement statement = read_name(kind);
    statement.summary = tokens_.take(Token::Kind::text, "a summary in quotes").spelling;
    return statement;
  }

  Formula read_body() {
    tokens_.expect(":");
    return FormulaReader(tokens_, definitions_).read_formula();
  }

  Statement read_clause(Kind kind) {
    Statement clause = read_heading(kind);
    // The network gives it only to replicas that keep those clauses.
    if (kind == Kind::network && tokens_.is_at("from")) clause.uses = read_uses();
    clause.formula = read_body();
    return clause;
  }

  Statement read_code_clause() {
    const Token start = tokens_.next();
    Statement clause = read_heading(Kind::code);
    tokens_.expect(":");
    FormulaReader reader(tokens_, definitions_);
    const Variable self = reader.declare_self();
    Formula body = reader.read_formula();
    if (const Symbol* symbol = first_foreign(body, {true})) {
      const bool needs_self = symbol->reach == Symbol::Reach::replica;
      tokens_.fail(start, fmt::format("a code clause is about one replica, so it cannot use '{}'{}",
                                      symbol->name, needs_self ? " of any but 'self'" : ""));
    }
    if (!mentions_any(body, {&self, 1})) {
      clause.formula = std::move(body);
      return clause;
    }
    Formula is_honest = applied(
        "honest", {.kind = Formula::Kind::variable, .type = self.type, .variables = {self}});
    clause.formula =
        quantified(Formula::Kind::forall, {self},
                   joined(Formula::Kind::implies, std::move(is_honest), std::move(body)));
    return clause;
  }

  std::vector<std::size_t> read_uses() {
    std::vector<std::string_view> names;
    names.reserve(statements_.size());
    for (const Statement& earlier : statements_)
      names.push_back(earlier.is_hidden && !is_built_in_ ? "" : std::string_view(earlier.name));
    std::vector<std::size_t> uses;
    tokens_.expect("from");
    do {
      const Token name = tokens_.take_name("the name of a clause or a lemma");
      const auto found = std::find(names.rbegin(), names.rend(), name.spelling);
      if (found == names.rend())
        tokens_.fail(name, unknown_name("earlier statement", name.spelling, names));
      uses.push_back(static_cast<std::size_t>(names.rend() - found) - 1);
    } while (tokens_.accept(","));
    return uses;
  }

  void read_uses_of(Statement& lemma) {
    lemma.lacks_from = !tokens_.is_at("from");
    lemma.uses = lemma.lacks_from ? declared_.contract.usable_by(statements_.size()) : read_uses();
  }

  Statement read_lemma(Kind kind) {
    const Token start = tokens_.next();
    Statement lemma = read_heading(kind);
    lemma.by_induction = tokens_.accept("by");
    if (lemma.by_induction) tokens_.expect("induction");
    read_uses_of(lemma);
    lemma.formula = read_body();
    const Formula& formula = lemma.formula;
    const Type first =
        formula.kind == Formula::Kind::forall ? formula.variables[0].type : Type::truth;
    if (lemma.by_induction && first != Type::block && first != Type::view)
      tokens_.fail(start, "a lemma by induction must start with 'forall' and a Block or a View");
    return lemma;
  }

  /// A claim with the name of a property means what that property means, whoever wrote the file.
  Statement read_claim() {
    const Token name = tokens_.next();
    const auto is_named = [&](std::string_view other) { return same_name(other, name.spelling); };
    const auto goal = std::ranges::find_if(declared_.goals, is_named, &Statement::name);
    if (goal == declared_.goals.end()) {
      if (std::ranges::any_of(registered_properties(), is_named, &Property::name)) {
        tokens_.fail(name, fmt::format("the property {} has no goal in 'world', so a claim needs "
                                       "another name",
                                       in_quotes(name.spelling)));
      }
      require_summary_after_name();
      return read_lemma(Kind::claim);
    }
    read_name(Kind::claim);
    if (tokens_.next().kind == Token::Kind::text) {
      tokens_.fail(
          tokens_.next(),
          fmt::format("the claim {} has a fixed meaning, so it takes no summary and no formula",
                      goal->name));
    }
    Statement claim = *goal;
    claim.kind = Kind::claim;
    read_uses_of(claim);
    return claim;
  }

  /// Without one, the name is a slip for that of a goal.
  void require_summary_after_name() const {
    Tokens ahead = tokens_;
    const Token name = ahead.take_name("a name");
    if (ahead.next().kind == Token::Kind::text) return;
    std::vector<std::string_view> goals(declared_.goals.size());
    std::ranges::transform(declared_.goals, goals.begin(), &Statement::name);
    tokens_.fail(name, unknown_name("goal", name.spelling, goals) +
                           " (a claim of your own needs a summary in quotes)");
  }

  Declarations& declared_;
  std::vector<Statement>& statements_ = declared_.contract.statements;
  Definitions& definitions_ = declared_.contract.definitions;
  Tokens tokens_;
  std::string_view file_;
  bool is_built_in_;
};

/// A file that is included twice is read once.
void read_named(Declarations& declared, const std::string& name, const fs::path& folder) {
  if (name.find_first_of("./") != std::string::npos) {
    const std::string file = folder / name;
    const std::string text = decoded_text(file, read_file(file));
    std::error_code ignored;
    if (declared.files.insert(fs::weakly_canonical(fs::absolute(file), ignored)).second)
      FileReader(declared, {file, text}, false).read();
    return;
  }
  const auto is_named = [&](std::string_view other) { return same_name(other, name); };
  const auto* found = std::ranges::find_if(built_in_texts, is_named, &BuiltInText::name);
  if (found == built_in_texts.end()) {
    std::error_code ignored;
    throw InputError(fs::is_regular_file(folder / name, ignored)
                         ? fmt::format("{} is no built-in contract; for the file, write {}",
                                       in_quotes(name), in_quotes("./" + name))
                         : unknown_name("contract", name, contract_names()));
  }
  if (declared.files.emplace(found->name).second)
    FileReader(declared, {found->name, found->source}, true).read();
}

}  // namespace

std::vector<std::string_view> contract_names() {
  std::vector<std::string_view> names;
  for (const auto& [name, source] : built_in_texts) {
    if (source.find("\nclaim ") != std::string_view::npos) names.push_back(name);
  }
  std::ranges::sort(names);
  return names;
}

Contract read_contract(const std::string& name) {
  Declarations declared{{name}};
  read_named(declared, "world", {});
  read_named(declared, name, {});
  return std::move(declared.contract);
}

}  // namespace beegees::proving
