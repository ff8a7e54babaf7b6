#pragma once

#include <QLabel>
#include <QProgressBar>

#include "ui/session/session.h"

namespace boresight::ui {

/// The flight's figures, and whether they are final.
class ScoreCard : public QWidget {
 public:
  explicit ScoreCard(Session& session);

 private:
  void refresh();

  Session* session_;
  QLabel* headline_;
  QLabel* details_;
  QLabel* state_;
  QProgressBar* progress_;
  /// The last final error, and the one before it, to show what an edit did.
  std::optional<double> final_ate_m_;
  std::optional<double> earlier_ate_m_;
};

}  // namespace boresight::ui
