#pragma once

#include "app/commands/commands.h"
#include "workbench/project/history.h"
#include "workbench/project/project_store.h"

namespace boresight {

/// Whether a command also stores what it finds in its --project.
struct KeepOptions {
  bool keep = false;
  bool same_rig = false;  ///< The user says that the recording is of the project's rig.
};

/// Adds --keep and --same-rig. Call it after the options of the project and the rig are added.
CLI::Option* addKeepOptions(CLI::App& command, KeepOptions& options, const std::string& help);

/// The project that a command works with: built from its flags, and saved if it is to keep a
/// result.
class CommandProject {
 public:
  /// A project that is to be changed is locked at once, before any long work.
  CommandProject(FlightOptions options, const KeepOptions& keep, Console& console);

  /// With the command's flags laid over it.
  [[nodiscard]] const Project& project() const { return built_; }
  /// Without the flags. It is empty unless the command is to keep a result.
  [[nodiscard]] const Project& stored() const { return stored_.project(); }
  [[nodiscard]] Console& console() const { return *console_; }
  [[nodiscard]] std::optional<Rig> rig() const { return built_.rigIfAny(); }
  /// What reading the project, the rigs and the logs had to say. It has been printed.
  [[nodiscard]] const Findings& notices() const { return notices_; }
  [[nodiscard]] bool keeps() const { return store_ != nullptr; }

  /// Opens the command's log, or that one. A log that does not fit a --project gets a warning, and
  /// is an Error if it is to be kept. One that is kept completes the rig, as in the window.
  [[nodiscard]] std::shared_ptr<const Log> openLog(const std::string& location = {});
  /// The logs that have been opened to be kept.
  [[nodiscard]] const std::vector<Recording>& recordings() const { return recordings_; }
  /// Throws an Error with those reasons, unless there are none or the user has overruled them.
  void requireSameRig(const std::string& what, const std::vector<std::string>& misfits) const;

  /// Changes the stored project and saves it. Does nothing unless it is to keep a result.
  void keep(const ProjectHistory::Change& change);

 private:
  void note(Finding finding);
  void build();

  FlightOptions options_;
  KeepOptions keep_;
  Console* console_;
  std::unique_ptr<ProjectStore> store_;
  ProjectHistory stored_;
  Project built_;
  Findings notices_;
  std::vector<Recording> recordings_;
};

}  // namespace boresight
