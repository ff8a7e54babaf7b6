#pragma once

#include "ui/session/background.h"
#include "ui/session/session.h"
#include "workbench/project/rig_fit.h"

namespace boresight::ui {

/// Opens projects, logs and settings into a session. It works in the background, and reports
/// through the session's `failed`, leaving everything as it was.
class Opener : public QObject {
  Q_OBJECT

 public:
  explicit Opener(Session& session);

  /// Nothing is asked or saved from now on, as for a screenshot.
  void runUnattended();

  /// Opens all that a command's flags name: their project, or else a new one without a name.
  void open(const FlightOptions& options);
  /// Goes on with the project where it was left.
  void openProject(const std::filesystem::path& file);
  /// Starts an unnamed project, which knows only the boards. False if the user would rather stay.
  bool startProject();
  /// As startProject, for a recording that has turned out to be of another rig. It opens there.
  void moveToOwnProject(const CalibrationRecord& result);
  /// Asks about work that would be lost; false if the user would rather stay.
  [[nodiscard]] bool confirmLeaving();

  /// Opens a log in this project, and asks if it does not fit the rig. Any calibration files are
  /// then laid over the rig. With `choice`, nothing is asked.
  void openLog(const LogSource& source, const std::vector<std::filesystem::path>& rigs = {},
               std::optional<RigChoice> choice = {});
  /// Opens one of the project's recordings. If it has moved, it is looked for, and else asked for.
  void openRecording(const std::string& id);
  /// Joins a second log of the same flight to the one that is open.
  void addLog(const QString& location);
  /// The folders in which a moved log is looked for first.
  [[nodiscard]] std::vector<std::filesystem::path> likelyFolders() const;

  /// Lays calibration files over the rig.
  void importRig(const std::vector<std::filesystem::path>& files);
  void importParams(const std::filesystem::path& file);
  void importBaroModel(const std::filesystem::path& file);

  void cancel();
  [[nodiscard]] bool opening() const { return opener_.busy(); }
  [[nodiscard]] bool busy() const {
    return opening() || importer_.busy() || model_importer_.busy();
  }
  /// How far the log is read, from 0 to 1.
  [[nodiscard]] double openedShare() const { return opener_.lastProgress().share; }

 Q_SIGNALS:
  /// Also many times a second while it opens something.
  void openingChanged();
  /// Another project has taken the place of the one before. Its log, if any, is still to be opened.
  void projectOpened();
  /// These files lie with the open log, and the rig does not come from them. Empty if there are
  /// none.
  void calibrationFound(const std::vector<std::filesystem::path>& files);

 private:
  /// What to open, and what to do once it is open.
  struct Request {
    LogSource source = {};
    std::vector<std::filesystem::path> rigs = {};
    std::optional<RigChoice> choice = {};
    std::optional<FlightOptions> flags = {};  ///< If it comes from the command line.
    std::optional<double> resume_at_s = {};
  };
  struct Opened;

  void start(Background::LongJob job);
  void switchProject(Project project, std::shared_ptr<ProjectStore> store, const Findings& notices);
  void load(const Request& request);
  void find(const Recording& recording, const Request& request);
  void askFor(const Recording& recording, const Request& request);
  void loadMoved(const std::string& id, const LogSource& source, Request request);
  /// Empty if the user gives up. It may start another project.
  [[nodiscard]] std::optional<RigChoice> chooseRig(const Request& request, const Log& log);
  void take(const Request& request, const Opened& opened);
  void layImportOver(const Rig& imported, const std::vector<std::filesystem::path>& files,
                     const Findings& notices);

  Session* session_;
  bool attended_ = true;
  Background opener_;
  Background importer_;
  Background model_importer_;
  QTimer poller_;
};

}  // namespace boresight::ui
