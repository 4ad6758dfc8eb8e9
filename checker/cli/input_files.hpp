#pragma once

#include <memory>

#include "traces/json/document.hpp"

namespace beegees::cli {

/// Each folder gives way to the runs in and below it, in the order of their names: the .json files,
/// and the Twins files that have no extension, or else the logs. Throws `InputError` for a folder
/// that has none.
std::vector<std::string> files_in(const std::vector<std::string>& operands);

/// A log may be empty, as that of a replica which has committed nothing.
std::unique_ptr<json::Document> open_run(const std::string& file);

/// The message for a file whose run needs more memory than there is.
std::string out_of_memory_for(const std::string& file);

}  // namespace beegees::cli
