#include "core/base/error.h"

#include <fmt/core.h>

namespace boresight {

std::string Place::text() const { return line == 0 ? source : fmt::format("{}:{}", source, line); }

Place inFile(const std::filesystem::path& file, std::size_t line) { return {file.string(), line}; }

Error::Error(const Place& place, const std::string& cause, const std::string& remedy)
    : std::runtime_error(fmt::format("{}{}{}. {}{}", place.text(), place.source.empty() ? "" : ": ",
                                     cause, remedy, remedy.ends_with('?') ? "" : ".")) {}

}  // namespace boresight
