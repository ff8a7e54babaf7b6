#pragma once

#include <filesystem>
#include <istream>
#include <memory>

namespace boresight {

/// The unpacked bytes of a gzip file. Reading its buffer throws an Error where the file is damaged;
/// one that is only cut short ends there. A seek backwards unpacks from the start again.
[[nodiscard]] std::unique_ptr<std::istream> openGzip(const std::filesystem::path& file);

/// Whether that is such a stream, and has run into the end of a file that is cut short.
[[nodiscard]] bool isCutGzip(const std::istream& stream);

}  // namespace boresight
