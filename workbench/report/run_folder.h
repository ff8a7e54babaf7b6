#pragma once

#include <filesystem>
#include <optional>

#include "core/params/params.h"
#include "io/output/result_folder.h"
#include "workbench/analysis/analysis.h"
#include "workbench/doctor/examination.h"

namespace boresight {

/// The files that a run leaves in its folder. None of them appears before `finish`.
class RunFolder {
 public:
  /// Throws an Error if the folder cannot be written or holds another kind of result, so that this
  /// is found before the work is done. A run that only tracks features has no paths to write.
  RunFolder(std::filesystem::path folder, OutputGuard guard, const Playback& playback,
            bool with_paths);

  /// The output filter's poses are written as they come, since a long flight has millions.
  void addOutput(std::span<const StampedPose> poses);
  /// Writes what the window draws: report.pdf, and the data of each plot.
  void writeReport(const Analysis& flight, const Params& params, const Examination* examined);
  /// Returns the file, if there is anything to write. A rig that the run has read is never replaced
  /// or removed, so the file takes the next free name.
  [[nodiscard]] std::optional<std::filesystem::path> writeRefinedRig(const Analysis& flight,
                                                                     const std::optional<Rig>& rig);
  /// Writes the paths and summary.json, and replaces an earlier run. A run that has no poses does
  /// not replace one that has. Returns a sentence if it has not, or if a copy was kept.
  [[nodiscard]] std::string finish(const Analysis& flight, const std::string& summary);

 private:
  void writePath(const char* name, const Trajectory& path);
  void retireEarlierRun();
  [[nodiscard]] bool holdsPoses() const;

  std::filesystem::path folder_;
  OutputGuard guard_;
  const Playback* playback_;
  ResultFolder files_;
  AtomicFile* summary_file_;
  AtomicFile* output_file_ = nullptr;
};

}  // namespace boresight
