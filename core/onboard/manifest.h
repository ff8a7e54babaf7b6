#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "core/params/params.h"
#include "core/rig/rig.h"

// The folder that goes on board: rig.yaml, params.yaml, any model, and a manifest of their
// checksums.
namespace boresight {

inline constexpr const char* kManifestFile = "manifest.yaml";
inline constexpr const char* kManifestFormat = "boresight-onboard";
inline constexpr int kManifestVersion = 1;

struct Onboard {
  Rig rig;
  Params params;
};

/// Throws an Error if a file is missing or is not the one that was exported.
[[nodiscard]] Onboard loadOnboard(const std::filesystem::path& folder);
/// The model that the folder's manifest lists; null without one, or without a manifest.
[[nodiscard]] std::shared_ptr<const BaroModel> listedBaroModel(const std::filesystem::path& folder);

/// Verifies the checksums as loadOnboard does, without loading the files.
void checkManifest(const std::filesystem::path& folder);

/// In lower-case hexadecimal, as sha256sum prints it.
[[nodiscard]] std::string sha256Of(std::string_view bytes);

/// Checksums by file name.
using Checksums = std::map<std::string, std::string>;
[[nodiscard]] std::string formatManifest(const Checksums& checksums);

}  // namespace boresight
