#pragma once

#include <QComboBox>
#include <QLabel>
#include <QPushButton>

#include "io/report/finding.h"
#include "ui/session/file_actions.h"
#include "ui/session/player.h"
#include "ui/widgets/figure_view.h"
#include "workbench/vibration/filter_charts.h"

namespace boresight::ui {

/// The log's vibration, and what the IMU filter makes of it. It needs no camera.
class FilterView : public QWidget {
 public:
  FilterView(Session& session, Player& player, FileActions& files);

 protected:
  void showEvent(QShowEvent* /*event*/) override { refresh(); }

 private:
  struct Panel {
    QLabel* title = nullptr;
    FigureView* figure = nullptr;
  };
  /// All that is drawn for one filter.
  struct Drawing {
    std::shared_ptr<const ImuSpectrum> spectrum;
    std::optional<FilterDesign> design = {};  ///< Empty if the filter's settings are refused.
    QString refusal = {};
    std::array<Chart, 4> charts = {};
    Table figures = {};
    Findings stress = {};
  };

  [[nodiscard]] QLayout* makeFigures();
  void refresh();
  void showDrawing(const Drawing& drawing);
  void say(const QString& message, const char* role);
  void propose();
  void seekTo(const Vector2d& position);

  Session* session_;
  Player* player_;
  QComboBox* channel_;
  QPushButton* propose_;
  QPushButton* export_;
  QLabel* message_;
  std::vector<std::pair<QLabel*, QLabel*>> figures_;
  std::array<Panel, 4> panels_;
  Background worker_;

  std::shared_ptr<const Log> log_;
  std::string imu_topic_;
  Drawing shown_;
  std::optional<Nanoseconds> shown_time_;  ///< Chosen here, for a log without a playhead.
  std::shared_ptr<Area> spectrogram_area_ = std::make_shared<Area>();
  std::optional<FilterProposal> proposal_;
};

}  // namespace boresight::ui
