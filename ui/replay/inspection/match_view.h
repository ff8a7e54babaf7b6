#pragma once

#include <QWidget>
#include <array>
#include <vector>

#include "workbench/map/loops.h"

namespace boresight::ui {

/// Two pictures side by side, with a line for each match between them.
class MatchView : public QWidget {
 public:
  struct Picture {
    QImage image;
    QString caption;
  };

  void setMatches(const Picture& then, const Picture& now, std::vector<Loop::Match> matches);
  [[nodiscard]] std::size_t matchCount() const { return matches_.size(); }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  std::array<Picture, 2> pictures_;
  std::vector<Loop::Match> matches_;
};

}  // namespace boresight::ui
