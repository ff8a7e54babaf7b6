#include "ui/replay/tuning/search_form.h"

#include <QFileInfo>
#include <QFormLayout>
#include <QLineEdit>

#include "ui/widgets/controls.h"

namespace boresight::ui {

SearchForm::SearchForm(FileActions& files)
    : params_(new QListWidget),
      budget_(new NumberBox("search_budget", 0.0, 1000.0, 2, "ms")),
      trials_(new NumberBox("search_trials", 2.0, 9999.0, 0)),
      logs_(new QListWidget) {
  params_->setObjectName("search_params");
  params_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  params_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  params_->setMinimumHeight(60);
  params_->setSpacing(2);
  listParams();
  auto* filter = new QLineEdit;
  filter->setObjectName("search_filter");
  filter->setPlaceholderText("Find a parameter to search");
  filter->setClearButtonEnabled(true);
  connect(filter, &QLineEdit::textChanged, this, [this](const QString& text) {
    for (int i = 0; i < params_->count(); ++i) {
      QListWidgetItem* item = params_->item(i);
      item->setHidden(
          !(item->text() + item->toolTip()).contains(text.trimmed(), Qt::CaseInsensitive));
    }
  });
  budget_->setToolTip(
      plainTip("The most CPU time per frame, on one thread of this machine; 0 for no limit"));
  trials_->setValue(kUsualTrials);
  trials_->setToolTip("Settings to try in all. Raise it to search on.");
  auto* numbers = new QFormLayout;
  numbers->addRow("CPU budget (0: none)", budget_);
  numbers->addRow("Trials", trials_);

  logs_->setObjectName("search_logs");
  logs_->setFixedHeight(3 * fontMetrics().height() + 30);
  logs_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  logs_->setToolTip(
      plainTip("Further logs of this rig. One that is ticked is held out: it only checks the "
               "result. With none ticked, the last third of each log is."));
  auto* kinds = new QMenu(this);
  kinds->addAction("A bag or other file…", this,
                   [this, &files] { addLogs(files.askForLogFiles("Add logs of this rig")); });
  kinds->addAction("A log's folder…", this, [this, &files] { addLogs({files.askForLogFolder()}); })
      ->setObjectName("search_add_folder");

  QBoxLayout* column = makeColumn(this, 0, 6);
  column->addWidget(filter);
  column->addWidget(params_, 1);
  column->addLayout(numbers);
  column->addWidget(makeLabel("Further logs (tick to hold one out)", "muted"));
  column->addWidget(logs_);
  column->addLayout(makeRow(
      {makeMenuButton("search_add_log", "Add a log", kinds),
       makeButton("search_remove_log", "Remove", [this] { delete logs_->currentItem(); })}));
}

void SearchForm::listParams() {
  int usual = 0;
  for (const ParamDeclaration& param : paramDeclarations()) {
    if (!isSearchable(param)) continue;
    const SearchAxis axis = parseAxis(param.key);
    const bool ticked = std::ranges::count(usualAxes(), &param, &SearchAxis::param) > 0;
    auto* item = new QListWidgetItem(qt(param.key));
    item->setCheckState(ticked ? Qt::Checked : Qt::Unchecked);
    item->setToolTip(plainTip(QString("%1, from %2 to %3\n%4")
                                  .arg(qt(param.label), qt(param.format(axis.low)),
                                       qt(param.format(axis.high)), qt(param.help))));
    params_->insertItem(ticked ? usual++ : params_->count(), item);
  }
}

void SearchForm::addLogs(const QStringList& locations) {
  for (const QString& location : locations) {
    if (location.isEmpty()) continue;
    auto* item = new QListWidgetItem(QFileInfo(location).fileName(), logs_);
    item->setData(Qt::UserRole, location);
    item->setCheckState(Qt::Unchecked);
    logs_->setCurrentItem(item);
  }
}

TunePlan SearchForm::plan() const {
  TunePlan plan;
  plan.axes.clear();
  for (int i = 0; i < params_->count(); ++i) {
    if (params_->item(i)->checkState() == Qt::Checked)
      plan.axes.push_back(parseAxis(params_->item(i)->text().toStdString()));
  }
  if (budget_->value() > 0.0) plan.budget_ms = budget_->value();
  plan.trials = static_cast<std::size_t>(trials_->value());
  return plan;
}

std::vector<TuneLog> SearchForm::furtherLogs() const {
  std::vector<TuneLog> logs;
  logs.reserve(logs_->count());
  for (int i = 0; i < logs_->count(); ++i)
    logs.push_back({logs_->item(i)->data(Qt::UserRole).toString().toStdString(), nullptr,
                    logs_->item(i)->checkState() == Qt::Checked});
  return logs;
}

}  // namespace boresight::ui
