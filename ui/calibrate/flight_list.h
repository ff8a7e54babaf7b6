#pragma once

#include <QListWidget>
#include <QWidget>

#include "ui/session/document.h"

namespace boresight::ui {

/// The project's logs that a barometer model learns from.
class FlightList : public QWidget {
 public:
  explicit FlightList(Document& document);

  /// Locations that are already listed are skipped.
  void add(const QStringList& locations);

 private:
  /// Gives the project the flights of the rows, in their order.
  void store(const QString& what);
  void refresh();

  Document* document_;
  QListWidget* list_;
};

}  // namespace boresight::ui
