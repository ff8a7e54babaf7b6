#include "ui/calibrate/flight_list.h"

#include <QDir>
#include <QFileDialog>

#include "ui/session/file_actions.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

FlightList::FlightList() : list_(new QListWidget) {
  list_->setObjectName("baro_flights");
  list_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  list_->setDragDropMode(QAbstractItemView::InternalMove);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setTextElideMode(Qt::ElideMiddle);
  list_->setMinimumHeight(240);
  QPushButton* files = makeButton("baro_add", "Add…", [this] {
    add(QFileDialog::getOpenFileNames(this, "Add flights with GPS", {}, logFilter()));
  });
  QPushButton* folder = makeButton("baro_add_folder", "Folder…", [this] {
    const QString chosen = QFileDialog::getExistingDirectory(this, "Add a flight's folder");
    if (!chosen.isEmpty()) add({chosen});
  });
  QPushButton* remove = makeButton("baro_remove", "Remove", [this] {
    qDeleteAll(list_->selectedItems());
    Q_EMIT changed();
  });
  remove->setEnabled(false);
  connect(list_, &QListWidget::itemSelectionChanged, remove,
          [this, remove] { remove->setEnabled(!list_->selectedItems().isEmpty()); });
  QBoxLayout* column = makeColumn(this, 0, 6);
  column->addWidget(makeLabel("Flights", "heading"));
  column->addWidget(list_);
  column->addLayout(makeRow({files, folder, remove}, 4));
  column->addWidget(makeParagraph(
      "The last quarter are held out to compare the models. Drag to change the order.", "muted"));
}

void FlightList::add(const QStringList& locations) {
  for (const QString& location : locations) {
    if (std::ranges::count(this->locations(), location.toStdString()) > 0) continue;
    auto* item = new QListWidgetItem(QDir(location).dirName(), list_);
    item->setData(Qt::UserRole, location);
    item->setToolTip(plainTip(location));
  }
  Q_EMIT changed();
}

std::vector<std::string> FlightList::locations() const {
  std::vector<std::string> all;
  all.reserve(list_->count());
  for (int i = 0; i < list_->count(); ++i)
    all.push_back(list_->item(i)->data(Qt::UserRole).toString().toStdString());
  return all;
}

}  // namespace boresight::ui
