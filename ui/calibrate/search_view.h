#pragma once

#include <QGridLayout>

#include "ui/calibrate/calibration_job.h"
#include "ui/calibrate/corner_view.h"

namespace boresight::ui {

/// Each camera's latest image while the target is searched for, and the corners gathered so far.
class SearchView : public QWidget {
 public:
  SearchView();

  void setCameras(const std::vector<CapturedCamera>& cameras);
  void showState(std::size_t camera, const SearchState& state);

 private:
  QGridLayout* grid_;
  std::vector<std::pair<QString, CornerView*>> views_;
};

}  // namespace boresight::ui
