#include "ui/replay/inspection/event_panel.h"

#include <algorithm>

#include "ui/widgets/controls.h"

namespace boresight::ui {

EventPanel::EventPanel(Session& session, Player& player,
                       std::function<void(const std::string&)> show_param)
    : session_(&session),
      player_(&player),
      list_(new QListWidget),
      cause_(makeParagraph()),
      remedy_(makeParagraph()),
      setting_(makeButton("event_setting", "Show the setting",
                          [this, show = std::move(show_param)] { show(parameter_); })) {
  list_->setObjectName("event_list");
  list_->setUniformItemSizes(true);
  list_->setFocusPolicy(Qt::NoFocus);
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  cause_->setObjectName("event_cause");
  remedy_->setObjectName("event_remedy");
  setting_->setFocusPolicy(Qt::TabFocus);

  auto* words = new QWidget;
  QBoxLayout* column = makeColumn(words, 2, 6);
  column->addWidget(cause_);
  column->addWidget(remedy_);
  column->addWidget(setting_, 0, Qt::AlignLeft);
  column->addStretch(1);
  words->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  QBoxLayout* row = makeRow({list_, words});
  row->setStretch(0, 48);
  row->setStretch(1, 52);
  row->setContentsMargins(0, 4, 0, 0);
  setLayout(row);

  connect(list_, &QListWidget::clicked, this,
          [this](const QModelIndex& index) { choose(index.row()); });
  connect(session_, &Session::analysisChanged, this, &EventPanel::refresh);
}

void EventPanel::refresh() {
  const int row = list_->currentRow();
  const std::optional<Event> chosen = row < 0 ? std::nullopt : std::optional(events_.at(row));
  events_ = session_->analysis() ? session_->analysis()->events.all() : std::vector<Event>{};
  while (list_->count() > std::ssize(events_)) delete list_->takeItem(list_->count() - 1);
  list_->setCurrentRow(-1);
  for (int i = 0; i < std::ssize(events_); ++i) {
    const Event& event = events_[i];
    if (i == list_->count()) list_->addItem(QString());
    list_->item(i)->setText(QString("%1 s  %2 %3")
                                .arg(event.start_s, 0, 'f', 1)
                                .arg(qt(eventTitle(event.kind)), qt(event.camera)));
    if (chosen && event.kind == chosen->kind && event.camera == chosen->camera &&
        event.start_s == chosen->start_s)
      list_->selectionModel()->setCurrentIndex(list_->model()->index(i, 0),
                                               QItemSelectionModel::ClearAndSelect);
  }
  explain();
}

void EventPanel::explain() {
  const int row = list_->currentRow();
  parameter_.clear();
  if (row < 0) {
    cause_->setText(events_.empty()
                        ? "Nothing has happened that needs a look."
                        : "Choose an event, or press N for the next and P for the previous.");
    setRole(cause_, "muted");
    remedy_->clear();
  } else {
    const Event& event = events_.at(row);
    const EventAdvice advice = adviceFor(event.kind);
    cause_->setText(
        QString("%1 to %2 s: ").arg(event.start_s, 0, 'f', 2).arg(event.end_s, 0, 'f', 2) +
        qt(event.message) + '.');
    setRole(cause_, severityRole(advice.severity));
    remedy_->setText(qt(advice.remedy) + '.');
    parameter_ = advice.parameter;
  }
  setting_->setVisible(!parameter_.empty());
}

std::size_t EventPanel::frameOf(const Event& event) const {
  return session_->playback()->frameAt(event.start_s + 1e-6);
}

void EventPanel::choose(int row) {
  if (row < 0 || row >= std::ssize(events_)) return;
  list_->setCurrentRow(row);
  explain();
  player_->setPlaying(false);
  player_->seek(events_[row].start_s + 1e-6);
}

void EventPanel::jump(int direction) {
  if (events_.empty()) return;
  // Events that begin together are taken one by one.
  if (const int row = list_->currentRow(); row >= 0 && frameOf(events_[row]) == player_->frame()) {
    choose(row + direction);
    return;
  }
  const auto earlier = std::ranges::count_if(
      events_, [&](const Event& event) { return frameOf(event) < player_->frame(); });
  choose(static_cast<int>(direction > 0 ? earlier : earlier - 1));
}

}  // namespace boresight::ui
