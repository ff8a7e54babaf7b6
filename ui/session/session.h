#pragma once

#include <QTimer>
#include <memory>

#include "ui/session/autosave.h"
#include "ui/session/background.h"
#include "ui/session/document.h"
#include "workbench/doctor/examination.h"
#include "workbench/project/flight_options.h"
#include "workbench/replay/live_replay.h"

namespace boresight::ui {

/// The open project, the one of its logs that is open, and that log's replay with the project's rig
/// and parameters. Every page looks at this. An Opener fills it.
class Session : public QObject {
  Q_OBJECT

 public:
  struct OpenLog {
    std::shared_ptr<const Log> log;
    std::string recording;  ///< Its id in the project.
    LogSource source;
    ReplayOptions options;
    std::optional<double> resume_at_s;  ///< The playhead, if the project goes on where it was left.
  };

  Session();

  [[nodiscard]] Document& document() { return document_; }
  [[nodiscard]] const Project& project() const { return document_.project(); }
  [[nodiscard]] Autosave& autosave() { return autosave_; }

  void openLog(OpenLog open);
  void closeLog();
  /// Uses that stream of the log, among several of its kind.
  void chooseStream(const std::string& name);
  /// What reading the project or the rig's files had to say.
  void setNotices(Findings notices);
  /// While a calibration runs there is no replay, which leaves it the processor and the log.
  void setCalibrating(bool calibrating);
  [[nodiscard]] bool calibrating() const { return calibrating_; }

  /// What the flight is scored against.
  [[nodiscard]] ReferenceKind reference() const;
  void setReference(ReferenceKind kind);
  /// The log's batch trajectory is being solved, and the flight is not scored until it is there.
  [[nodiscard]] bool solvingReference() const { return reference_solver_.busy(); }
  /// Why the flight has no batch trajectory to be scored against; else empty.
  [[nodiscard]] const QString& referenceProblem() const { return reference_problem_; }

  /// What the doctor has found of the open log with the present rig; null until it is done.
  [[nodiscard]] const std::shared_ptr<const Examination>& examination() const {
    return examination_;
  }
  void setExamination(std::shared_ptr<const Examination> examination);

  // These describe the open log.
  [[nodiscard]] const ReplayOptions& options() const { return open_.options; }
  [[nodiscard]] const LogSource& source() const { return open_.source; }
  [[nodiscard]] std::optional<double> resumeAt() const { return open_.resume_at_s; }
  /// The project's entry for it; null while there is no log.
  [[nodiscard]] const Recording* recording() const {
    return project().findRecording(open_.recording);
  }
  [[nodiscard]] const std::string& recordingId() const { return open_.recording; }

  /// These are null while there is no log, or the rig does not fit it.
  [[nodiscard]] const std::shared_ptr<const Log>& log() const { return open_.log; }
  [[nodiscard]] const std::shared_ptr<const Playback>& playback() const { return playback_; }
  [[nodiscard]] LiveReplay* replay() const { return replay_.get(); }
  [[nodiscard]] const std::shared_ptr<const Analysis>& analysis() const { return analysis_; }
  /// Why there is no replay, or why it only tracks features.
  [[nodiscard]] const QString& problem() const { return problem_; }
  /// That a recording for calibration cannot be flown is among them only `for_replay`.
  [[nodiscard]] QStringList warnings(bool for_replay = true) const;

  /// While it is, the replay and its analysis are still of the log or the rig before.
  [[nodiscard]] bool rebuilding() const { return rebuild_.isActive() || builder_.busy(); }
  /// The analysis is final, and of the rig and the parameters as they are now.
  [[nodiscard]] bool analysisIsFinal() const;
  /// Nothing is left to compute.
  [[nodiscard]] bool settled() const;

 Q_SIGNALS:
  /// The first replay of a newly opened log is there.
  void logOpened();
  /// There is no log any more. It follows `replayChanged`.
  void logClosed();
  void replayChanged();
  void analysisChanged();
  /// Many times a second while the replay works: a frame may have a new report.
  void replayProgressed();
  void warningsChanged();
  void examinationChanged();
  /// A page sends the user to the doctor.
  void doctorAsked();
  void failed(const QString& message);

 private:
  struct BuiltReplay {
    std::shared_ptr<const Playback> playback;
    std::shared_ptr<LiveReplay> replay;
    QString problem;
    bool patches_only = false;
  };
  [[nodiscard]] static BuiltReplay buildReplay(const OpenLog& open, const Rig& rig,
                                               const Params& params);

  /// Rebuilds once the event at hand is over, however many changes that makes.
  void rebuildSoon();
  void rebuildReplay();
  void adoptReplay(const BuiltReplay& built);
  void passParams();
  void passReference();
  void poll();
  void recordOutcome();

  Document document_;
  Autosave autosave_{document_};
  Background builder_;
  Background reference_solver_;
  QTimer rebuild_;
  QTimer poller_;
  OpenLog open_;
  bool log_is_new_ = false;
  bool calibrating_ = false;
  Findings notices_;
  std::shared_ptr<const Playback> playback_;
  std::shared_ptr<LiveReplay> replay_;
  std::shared_ptr<const Analysis> analysis_;
  std::shared_ptr<const Analysis> recorded_;  ///< The last one whose figures went into the project.
  std::shared_ptr<const Examination> examination_;
  QString problem_;
  /// It is solved once for a log, so that other rigs are scored against the same path.
  std::shared_ptr<const Reference> batch_reference_;
  QString reference_problem_;
  QString filter_refusal_;
  Params replay_params_;        ///< The parameters that the replay is built, or being built, for.
  bool patches_only_ = false;   ///< Their front end was refused, so the patch tracker is used.
  std::string replay_failure_;  ///< As last reported.
};

}  // namespace boresight::ui
