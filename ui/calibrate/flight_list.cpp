#include "ui/calibrate/flight_list.h"

#include <QFileDialog>

#include "ui/session/questions.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

FlightList::FlightList(Document& document) : document_(&document), list_(new QListWidget) {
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
    store("Remove flights");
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
  connect(
      list_->model(), &QAbstractItemModel::rowsMoved, this, [this] { store("Order the flights"); },
      Qt::QueuedConnection);
  connect(document_, &Document::projectChanged, this, &FlightList::refresh);
}

void FlightList::add(const QStringList& locations) {
  document_->edit("Add flights", [&](Project& project) {
    for (const QString& location : locations) {
      std::vector<Recording> flights = project.baroFlights();
      const Recording flight = project.recordingFor(location.toStdString());
      if (flight.roles.contains(RecordingRole::kBaro)) continue;
      flights.push_back(flight);
      project.setBaroFlights(flights);
    }
  });
}

void FlightList::store(const QString& what) {
  document_->edit(what, [this](Project& project) {
    std::vector<Recording> flights;
    flights.reserve(list_->count());
    for (int i = 0; i < list_->count(); ++i)
      flights.push_back(
          project.recordingFor(list_->item(i)->data(Qt::UserRole).toString().toStdString()));
    project.setBaroFlights(flights);
  });
}

void FlightList::refresh() {
  const std::vector<Recording> flights = document_->project().baroFlights();
  while (list_->count() > std::ssize(flights)) delete list_->takeItem(list_->count() - 1);
  for (int i = 0; i < std::ssize(flights); ++i) {
    QListWidgetItem* item = i < list_->count() ? list_->item(i) : new QListWidgetItem(list_);
    item->setText(qt(flights[i].name()));
    item->setData(Qt::UserRole, qt(flights[i].source.location));
    item->setToolTip(plainTip(qt(flights[i].source.location)));
  }
}

}  // namespace boresight::ui
