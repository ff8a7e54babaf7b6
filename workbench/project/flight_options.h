#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "estimator/estimator.h"
#include "io/log/playback.h"
#include "io/output/output_guard.h"
#include "workbench/project/project.h"

namespace boresight {

/// How a log is replayed. A project does not keep this.
struct ReplayOptions {
  Selection selection;
  EstimatorMode mode = EstimatorMode::kOdometry;
  int threads = 0;
};

/// The flags of a command, from which it builds its project.
struct FlightOptions : ReplayOptions {
  std::filesystem::path project;  ///< The others are laid over it.
  LogSource source;
  std::vector<std::filesystem::path> rigs;
  std::vector<std::string> bindings;     ///< "camera=topic", applied to the rigs.
  std::string params;                    ///< A file or a preset; empty for the project's.
  std::vector<std::string> assignments;  ///< "key=value", applied after `params`.
  std::filesystem::path baro_model;
  std::filesystem::path target;
  ReferenceKind reference = ReferenceKind::kAuto;

  /// Guards all that these options name, and the further inputs.
  [[nodiscard]] OutputGuard guard(std::vector<std::filesystem::path> further = {}) const;
  /// For a command that takes any file in the place of a log: moves one that is a project, a
  /// calibration, parameters, a model or a target to its own option.
  [[nodiscard]] FlightOptions withFileSorted() const;
  /// Whether they name a rig, parameters or a target.
  [[nodiscard]] bool nameSettings() const;
  /// Reads the rigs, the parameters and the target that they name into the project.
  void layOver(Project& into, Findings& notices) const;
  /// The named project, or an empty one, with the other options laid over it.
  [[nodiscard]] Project buildProject(Findings& notices) const;
  /// Opens `source`, and checks that the bindings name its streams.
  [[nodiscard]] std::shared_ptr<const Log> openLog(const Project& of,
                                                   const Progress& progress) const;
};

enum class InputKind : std::uint8_t { kLog, kProject, kCalibration, kParams, kBaroModel, kTarget };
/// What a file or a folder is, by its content. What is nothing else counts as a calibration.
[[nodiscard]] InputKind kindOfInput(const std::filesystem::path& path);

/// Parameters from a preset, a file or a folder. An onboard export or a search's folder brings its
/// barometer model along.
[[nodiscard]] Params loadParamsWithModel(const std::string& file_or_preset);
/// The names of calibration files, for an origin.
[[nodiscard]] std::string namesOfFiles(std::span<const std::filesystem::path> files);

}  // namespace boresight
