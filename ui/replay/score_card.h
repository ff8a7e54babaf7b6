#pragma once

#include <QComboBox>
#include <QLabel>
#include <QProgressBar>

#include "ui/session/session.h"

namespace boresight::ui {

/// The flight's figures, and whether they are final.
class ScoreCard : public QWidget {
 public:
  explicit ScoreCard(Session& session);

 private:
  void listReferences();
  void showConsistency(const Analysis& analysis);
  void refresh();

  Session* session_;
  QLabel* headline_;
  QLabel* details_;
  QLabel* state_;
  QLabel* consistency_;
  QComboBox* reference_;
  QProgressBar* progress_;
  /// The last final error, and the one before it, to show what an edit did.
  std::optional<double> final_error_m_;
  std::optional<double> earlier_error_m_;
};

}  // namespace boresight::ui
