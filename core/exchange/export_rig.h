#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/params/params.h"
#include "core/rig/rig.h"

namespace boresight {

enum class ExportFormat : std::uint8_t { kOnboard, kKalibr };
inline constexpr EnumNames<ExportFormat, 2> kExportFormatNames{{"onboard", "kalibr"}};

struct ExportFile {
  std::string name;
  std::string text;
};

struct Export {
  std::vector<ExportFile> files;
  std::vector<std::string> warnings;  ///< What the files lack.
};

/// The files' contents. Throws an Error for a rig that the format cannot hold.
[[nodiscard]] Export prepareExport(const Rig& rig, const Params& params, ExportFormat format);

/// Replaces no file until all of them are written.
void writeExport(const Export& prepared, const std::filesystem::path& folder);

}  // namespace boresight
