#pragma once

#include <QMenu>
#include <QWidget>
#include <memory>

#include "workbench/report/flight_charts.h"

class QCPItemStraightLine;
class QCustomPlot;

namespace boresight::ui {

/// The margins of the time axis, which the timeline below it shares.
inline constexpr int kTimeAxisLeftPx = 52;
inline constexpr int kTimeAxisRightPx = 12;

/// Plots above one another on one time axis. A click or drag seeks; the wheel zooms.
class PlotStack : public QWidget {
  Q_OBJECT

 public:
  PlotStack();

  /// Each pinned run adds a dashed line to each plot.
  void setAnalysis(std::shared_ptr<const Analysis> analysis, std::vector<NamedRun> pinned);
  void setPlayhead(double seconds);
  /// Adds that plot to those that are shown, or takes it away.
  void togglePlot(const QString& key);
  /// Chooses the plots.
  [[nodiscard]] QMenu* menu() const { return menu_; }

 Q_SIGNALS:
  void seekRequested(double seconds);

 protected:
  void changeEvent(QEvent* event) override;

 private:
  [[nodiscard]] std::vector<const Plot*> shownPlots() const;
  void rebuild();
  void addRow(const Plot& plot, bool last);
  void fill();
  void fillMenu();
  void setRange(double lower, double upper);
  [[nodiscard]] double secondsAt(double x) const;

  QCustomPlot* canvas_;
  QMenu* menu_;
  std::shared_ptr<const Analysis> analysis_;
  std::vector<NamedRun> pinned_;
  QStringList chosen_;
  QStringList layout_;  ///< The plots and series that the canvas is built for.
  std::vector<QCPItemStraightLine*> cursors_;
  double lower_s_ = 0.0;
  double upper_s_ = 1.0;
  double playhead_s_ = 0.0;
};

}  // namespace boresight::ui
