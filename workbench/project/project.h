#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/params/params.h"
#include "workbench/project/calibration_record.h"

namespace boresight {

inline constexpr std::size_t kMostEarlierRigs = 100;
inline constexpr std::size_t kMostResultsOfAStep = 20;
inline constexpr std::size_t kMostPinsOfAFlight = 4;
inline constexpr std::size_t kLongestProjectName = 200;
inline constexpr std::size_t kLongestNotes = 100'000;

/// A run that is kept to be compared with. The estimator is deterministic, so its rig and its
/// parameters stand for all of it.
struct Pin {
  std::string name;
  std::string recording;  ///< Its id.
  RigVersion rig;
  Params params;
  FlightOutcome outcome;
};

/// The last export for use on board.
struct OnboardExport {
  WallTime when = 0;
  std::string folder;
  std::string setup;  ///< The digest of the rig and the parameters.
  int rig_version = 0;

  bool operator==(const OnboardExport&) const = default;
};

/// Where the user was in the window.
struct ProjectView {
  std::string page;
  std::string recording;  ///< Its id.
  double playhead_s = 0.0;

  bool operator==(const ProjectView&) const = default;
};

/// All that is known of one airframe. It is a value, and cheap to copy, since its large parts are
/// shared and never change.
///
/// The rig changes only through the functions here, in `results.h` and in `rig_fit.h`.
struct Project {
  std::string name;  ///< Empty for an unnamed project.
  std::string notes;
  RigVersion rig;
  std::vector<std::shared_ptr<const RigVersion>> earlier_rigs;  ///< The oldest first.
  Params params;
  /// The last board of each type that was described, the one in use first.
  std::vector<Target> boards;
  std::vector<Recording> recordings;
  std::vector<std::shared_ptr<const CalibrationRecord>> results;  ///< The oldest first.
  std::vector<std::shared_ptr<const Pin>> pins;
  std::optional<OnboardExport> exported;
  ProjectView view;

  /// Such as "Quad 7, version 4", or "camchain.yaml, version 1" in an unnamed project.
  [[nodiscard]] std::string rigTitle() const;
  /// Empty for a project that has none, in which a log's own calibration is used.
  [[nodiscard]] std::optional<Rig> rigIfAny() const {
    return rig.number == 0 ? std::nullopt : std::optional(rig.rig);
  }
  /// The digest of the rig and the parameters, which decide a flight.
  [[nodiscard]] std::string setupDigest() const;
  /// Whether it holds anything that opening its logs again would not bring back, parameters apart.
  [[nodiscard]] bool holdsWork() const;

  /// Keeps the rig before as an earlier version. Edits that are typed in one sitting make one
  /// version.
  void changeRig(const Rig& changed, const Origin& origin);
  /// As changeRig, for a rig that owes nothing to the one before.
  void replaceRig(const Rig& other, const Origin& origin);
  /// Lays a calibration file's rig over this one. An IMU's file completes it, and cameras replace
  /// it. What those lack may come from `own`, the open log's calibration.
  void importRig(const Rig& imported, const Rig& own, const std::string& file_name);
  /// Marks the rig's camera of that name as thermal or visual. If it has none, it gets this one.
  void markModality(const Camera& camera, Modality modality);
  /// Applies a doctor's fix. Throws what the fix throws.
  void mendRig(const RigFix& fix, const Recording& recording);
  /// The version of that number, which may be the present one. Throws an Error if there is none.
  [[nodiscard]] const RigVersion& rigVersion(int number) const;
  /// Makes that the newest version.
  void restoreRig(RigVersion version, const std::string& from);

  /// It keeps the barometer model, unless `other` brings one.
  void replaceParams(Params other);
  /// A model also switches the barometer on.
  void setBaroModel(std::shared_ptr<const BaroModel> model);

  /// The board that the recording of that id shows, as far as is known; else the one in use.
  [[nodiscard]] std::optional<Target> boardOf(const std::string& recording) const;
  /// The last board of that type, or else one with the sizes of the board in use.
  [[nodiscard]] Target boardOfType(TargetType type) const;
  /// Makes it the one in use, and that of the recording, if there is one of that id.
  void setBoard(const Target& board, const std::string& recording);
  /// Gives `board` to the recordings that show `wrong`, and returns their names.
  std::vector<std::string> correctBoard(const Target& wrong, const Target& board);

  /// These return null if there is none.
  [[nodiscard]] const Recording* findRecording(const std::string& id) const;
  [[nodiscard]] Recording* findRecording(const std::string& id);
  [[nodiscard]] const Recording* recordingAt(const std::string& location) const;
  /// The recording at that location; else a new one, which is not added yet.
  [[nodiscard]] Recording recordingFor(const std::string& location) const;
  [[nodiscard]] Recording newRecording(const std::string& location) const;
  /// Says where a missing recording has been found.
  void moveRecording(const std::string& id, const LogSource& source);
  /// Removes it with its pins. Its results stay.
  void forgetRecording(const std::string& id);
  /// The barometer step's flights, in their order.
  [[nodiscard]] std::vector<Recording> baroFlights() const;
  void setBaroFlights(std::span<const Recording> flights);

  [[nodiscard]] std::vector<std::shared_ptr<const Pin>> pinsOf(const std::string& recording) const;
  /// Pins the present rig and parameters. Without a name it takes the next letter. Throws an Error
  /// if the name is taken, or the flight has its fill of pins.
  void pin(const std::string& recording, const FlightOutcome& outcome, std::string pin_name = {});
  /// Throws an Error for a name that is empty or taken.
  void renamePin(const Pin& which, const std::string& pin_name);
  void unpin(const Pin& which);
  /// Takes up its rig and its parameters again.
  void restorePin(const Pin& which);

  void noteExport(const std::filesystem::path& folder);
  /// Notes an export of another state of this project, whose version then outlasts an undo.
  void takeExport(const OnboardExport& noted, const std::shared_ptr<const RigVersion>& flown);

  bool operator==(const Project&) const = default;
};

/// Throws an Error at `place` for text that is too long for a name.
[[nodiscard]] std::string checkedName(std::string_view name, const Place& place);

}  // namespace boresight
