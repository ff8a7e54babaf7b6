#pragma once

#include <filesystem>
#include <map>

#include "io/output/file_kind.h"
#include "workbench/project/project.h"

// A project on disk: one readable file, and a folder of parts that never change once written.
namespace boresight {

inline constexpr const char* kProjectFormat = "boresight-project";
inline constexpr int kProjectVersion = 1;

// The files of a result's folder, beside its report, its summary and its products.
inline constexpr const char* kRigBeforeFile = "rig-before.yaml";
inline constexpr const char* kSectionsFile = "sections.json";

/// "quad-files" for "quad.boresight".
[[nodiscard]] std::filesystem::path folderOfProject(const std::filesystem::path& file);
/// Where a result's files lie, from the project's folder.
[[nodiscard]] std::filesystem::path folderOfResult(const std::string& id);
[[nodiscard]] bool isProjectFile(const std::filesystem::path& file);

struct ProjectFiles {
  std::string text;
  std::map<std::filesystem::path, std::string> parts;  ///< By their paths from the folder.
};

/// What is written for a project that lies at `file`. Paths are relative to it where they can be.
[[nodiscard]] ProjectFiles formatProject(const Project& project, const std::filesystem::path& file);

/// An earlier version, a result or a pin whose files cannot be read is left out, with a notice.
/// Anything else that is wrong is an Error.
[[nodiscard]] Project readProject(const std::filesystem::path& file, Findings& notices);

}  // namespace boresight
