// The sentences before and after the steps of a run.
#pragma once

#include <span>

#include "traces/account.hpp"

namespace beegees {

std::string state_in_words(std::span<const Account::Field> fields);

/// The rules, the faulty replicas and GST.
std::vector<std::string> setting_in_words(const Account& account);

/// For a run that `is_as_recorded`.
std::string correction_in_words(const Heading& heading);

/// Whether the run loops, and how far it follows its file.
std::vector<std::string> course_in_words(const Account& account);

/// That, and what it violates.
std::vector<std::string> ending_in_words(const Account& account);

/// What the property says. It is empty if that is not known.
std::string definition_in_words(const Account::Outcome& outcome);

/// What is to blame, as far as the contract, a stall and the number of faults can say. A step is
/// said to be in the view that `told` has it under, or else in that of its chapter.
std::vector<Cause> causes_in_words(const Account& account, std::span<const ToldStep> told = {});

}  // namespace beegees
