#pragma once

#include <filesystem>
#include <optional>

#include "core/params/params.h"
#include "core/text/files.h"
#include "workbench/analysis/analysis.h"

namespace boresight {

/// The files that a run leaves in its folder.
class RunFolder {
 public:
  /// Throws an Error if the folder cannot be written, so that this is found before the work is
  /// done. A run that only tracks features has no paths to write.
  RunFolder(std::filesystem::path folder, const Playback& playback, bool with_paths);

  /// The output filter's poses are written as they come, since a long flight has millions.
  void addOutput(std::span<const StampedPose> poses);
  /// Writes what the window draws: report.pdf, and the data of each plot.
  void writeReport(const Analysis& flight, const Params& params) const;
  /// Returns the file, if there is anything to write. `rig` was read from `inputs`. Those are never
  /// replaced or removed, so the file takes the next free name.
  [[nodiscard]] std::optional<std::filesystem::path> writeRefinedRig(
      const Analysis& flight, const std::optional<Rig>& rig,
      std::span<const std::filesystem::path> inputs) const;
  /// Writes the paths and then summary.json, with that text.
  void finish(const Analysis& flight, const std::string& summary);

 private:
  void writePath(const char* name, Trajectory path) const;

  std::filesystem::path folder_;
  const Playback* playback_;
  AtomicFile summary_file_;
  std::optional<AtomicFile> output_file_;
};

}  // namespace boresight
