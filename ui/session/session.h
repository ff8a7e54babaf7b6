#pragma once

#include <QTimer>
#include <atomic>
#include <filesystem>
#include <memory>

#include "ui/session/background.h"
#include "ui/session/document.h"
#include "workbench/project/flight_options.h"
#include "workbench/replay/live_replay.h"

namespace boresight::ui {

/// The open log, and its replay with the document's rig and parameters. Every page looks at this.
class Session : public QObject {
  Q_OBJECT

 public:
  Session();

  [[nodiscard]] Document& document() { return document_; }

  /// Opens all that the options name. Like the others below it works in the background, and reports
  /// through `failed`, leaving everything as it was.
  void open(const FlightOptions& options);
  /// The log's own calibration becomes the rig, unless the user has brought or edited one.
  void openLog(const QString& location, const QStringList& with = {});
  /// Joins a second log of the same flight to the one that is open.
  void addLog(const QString& location);
  /// Uses that stream of the log, among several of its kind.
  void chooseStream(const std::string& name);
  /// Lays calibration files over the rig.
  void importRig(const std::vector<std::filesystem::path>& files);
  void importParams(const std::filesystem::path& file);
  void importBaroModel(const std::filesystem::path& file);
  void cancelOpening();
  /// While it is held there is no replay, which leaves the processor and the log to other work.
  void holdReplay(bool held);

  void setReference(ReferenceKind kind);
  /// What the log was opened with, and is scored against.
  [[nodiscard]] const FlightOptions& options() const { return options_; }

  /// These are null while there is no log, or the rig does not fit it.
  [[nodiscard]] const std::shared_ptr<const Log>& log() const { return log_; }
  [[nodiscard]] const std::shared_ptr<const Playback>& playback() const { return playback_; }
  [[nodiscard]] LiveReplay* replay() const { return replay_.get(); }
  [[nodiscard]] const std::shared_ptr<const Analysis>& analysis() const { return analysis_; }
  /// Whether the log is of use only for calibration: it holds a target's corners, or an IMU without
  /// a flight's other sensors.
  [[nodiscard]] bool logIsForCalibration() const;
  /// Why there is no replay, or why it only tracks features.
  [[nodiscard]] const QString& problem() const { return problem_; }
  [[nodiscard]] QStringList warnings() const;

  [[nodiscard]] bool opening() const { return opener_.busy(); }
  /// How far the log is read, from 0 to 1.
  [[nodiscard]] double openedShare() const { return opener_.lastProgress().share; }
  /// The analysis is final, and of the rig and the parameters as they are now.
  [[nodiscard]] bool analysisIsFinal() const;
  /// Nothing is left to open or to compute.
  [[nodiscard]] bool settled() const;

 Q_SIGNALS:
  void openingChanged();
  /// The first replay of a newly opened log is there.
  void logOpened();
  void replayChanged();
  void analysisChanged();
  /// Many times a second while the replay works: a frame may have a new report.
  void replayProgressed();
  void warningsChanged();
  void failed(const QString& message);

 private:
  void startOpening(Background::LongJob job);

  void rebuildReplay();
  void passParams();
  void poll();

  Document document_;
  Background opener_;
  /// A separate worker, so that a log and its calibration can be opened together.
  Background importer_;
  Background model_importer_;
  Background builder_;
  QTimer poller_;
  FlightOptions options_;
  bool rig_is_own_ = false;
  bool log_is_new_ = false;
  Findings rig_notices_;
  std::shared_ptr<const Log> log_;
  std::shared_ptr<const Playback> playback_;
  std::shared_ptr<LiveReplay> replay_;
  std::shared_ptr<const Analysis> analysis_;
  QString problem_;
  QString filter_refusal_;
  Params replay_params_;       ///< The parameters that the replay is built, or being built, for.
  bool patches_only_ = false;  ///< Their front end was refused, so the patch tracker is used.
  bool replay_failed_ = false;
  bool replay_held_ = false;
};

}  // namespace boresight::ui
