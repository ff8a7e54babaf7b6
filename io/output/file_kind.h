#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

#include "core/base/names.h"

namespace boresight {

/// What a file holds, as far as that decides whether another may replace it.
enum class FileKind : std::uint8_t {
  // Our own formats, which state their name and version.
  kRig,
  kParams,
  kTarget,
  kBaroModel,
  kManifest,
  kProject,
  kSearch,

  kRunSummary,
  kCalibrationSummary,
  kSearchSummary,
  kJson,
  kYaml,
  kTable,
  kHeader,
  kText,
  kSvg,
  kPdf,
  kPng,
  kBinary,
};
inline constexpr EnumNames<FileKind, 19> kFileKindTitles{
    {"a Boresight rig", "Boresight's parameters", "a calibration target", "a barometer model",
     "an export's manifest", "a project", "a search's plan", "a run's summary",
     "a calibration's summary", "a search's summary", "another program's JSON",
     "another program's YAML", "a table of numbers", "a C header", "text", "a drawing", "a PDF",
     "a PNG image", "a recording or other binary data"}};

[[nodiscard]] inline bool isOwnFormat(FileKind kind) { return kind <= FileKind::kSearch; }

// A project is the file "quad.boresight" and the folder "quad-files".
inline constexpr const char* kProjectExtension = ".boresight";
inline constexpr std::string_view kProjectFolderSuffix = "-files";

/// So many of a file's first bytes tell its kind.
inline constexpr std::size_t kFileHeadBytes = 16384;

[[nodiscard]] FileKind kindOfBytes(std::string_view bytes);
/// Also knows our formats in files that people have written without the key `format`. Throws an
/// Error for a file that cannot be read.
[[nodiscard]] FileKind kindOfFile(const std::filesystem::path& file);

}  // namespace boresight
