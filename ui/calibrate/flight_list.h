#pragma once

#include <QListWidget>
#include <QWidget>

namespace boresight::ui {

/// The logs that a barometer model learns from.
class FlightList : public QWidget {
  Q_OBJECT

 public:
  FlightList();

  /// Locations that are already listed are skipped.
  void add(const QStringList& locations);
  [[nodiscard]] std::vector<std::string> locations() const;

 Q_SIGNALS:
  void changed();

 private:
  QListWidget* list_;
};

}  // namespace boresight::ui
