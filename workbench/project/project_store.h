#pragma once

#include <set>

#include "workbench/project/project_file.h"

namespace boresight {

/// The right to write one project's file and folder. Only one store at a time has it, in any
/// process. To merely read a project, use readProject.
class ProjectStore {
 public:
  /// Touches nothing until `load` or `save`.
  explicit ProjectStore(const std::filesystem::path& file);
  ProjectStore(const ProjectStore&) = delete;
  ProjectStore& operator=(const ProjectStore&) = delete;
  ~ProjectStore();

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }

  /// Throws an Error if the project is open elsewhere.
  [[nodiscard]] Project load(Findings& notices);
  /// Writes the parts and then the file, so a crash at any moment leaves a whole project. Without
  /// `load` before, it refuses to replace any file.
  ///
  /// A file that was changed by other hands, was not read in full or has comments is first copied
  /// into the folder. The notices that are returned say so.
  Findings save(const Project& project);
  /// Removes all that this store has loaded or saved.
  void remove();

 private:
  void lock();
  [[nodiscard]] Findings keepWhatIsThere();
  void removeParts(const std::set<std::filesystem::path>& names) const;

  std::filesystem::path file_;
  int lock_ = -1;
  std::optional<std::string> text_;  ///< The file as it was last loaded or saved.
  std::string why_kept_;  ///< Why saving would lose a part of that; empty if it would not.
  std::set<std::filesystem::path> parts_;
};

/// Whether a window or a command has the project open for writing.
[[nodiscard]] bool isProjectInUse(const std::filesystem::path& file);

}  // namespace boresight
