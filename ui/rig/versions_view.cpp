#include "ui/rig/versions_view.h"

#include "ui/widgets/controls.h"
#include "workbench/project/project_tables.h"
#include "workbench/project/rig_values.h"

namespace boresight::ui {
namespace {

std::string titleOf(const RigVersion& version) {
  return "Version " + std::to_string(version.number);
}

}  // namespace

VersionsView::VersionsView(Document& document)
    : document_(&document),
      versions_(new TableView("rig_versions")),
      hint_(makeParagraph({}, "muted")),
      restore_(makeButton("restore_version", "Restore",
                          [this] {
                            const RigVersion version = *selected().front();
                            versions_->clearSelection();
                            document_->edit("Restore the rig", [&](Project& project) {
                              project.restoreRig(version,
                                                 "version " + std::to_string(version.number));
                            });
                          })),
      differences_(new TableView("rig_differences")) {
  versions_->makeSelectable(QAbstractItemView::ExtendedSelection);
  hint_->setObjectName("versions_hint");
  restore_->setToolTip(plainTip("Makes it the newest version. The present one is kept."));
  for (TableView* table : {versions_, differences_})
    table->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  QBoxLayout* column = makeColumn(this, 4, 6);
  column->addWidget(versions_, 2);
  QBoxLayout* row = makeRow({hint_, restore_});
  row->setStretch(0, 1);
  column->addLayout(row);
  column->addWidget(differences_, 3);
  connect(document_, &Document::projectChanged, this, &VersionsView::refresh);
  connect(versions_, &QTableWidget::itemSelectionChanged, this, &VersionsView::compare);
}

std::vector<const RigVersion*> VersionsView::selected() const {
  const std::vector<const RigVersion*> all = versionsOf(document_->project());
  std::vector<const RigVersion*> chosen;
  for (const int row : versions_->selectedRows()) {
    if (row < std::ssize(all)) chosen.push_back(all[row]);
  }
  return chosen;
}

void VersionsView::refresh() {
  if (!isVisible()) return;
  versions_->setTextTable(versionsTable(document_->project()), {2});
  compare();
}

void VersionsView::compare() {
  const std::vector<const RigVersion*> chosen = selected();
  const RigVersion& present = document_->project().rig;
  const bool compares = !chosen.empty() && chosen.back() != &present;
  restore_->setEnabled(compares && chosen.size() == 1);
  Table table;
  if (compares) {
    const RigVersion& later = chosen.size() > 1 ? *chosen.front() : present;
    table = compareRigs(chosen.back()->rig, later.rig, titleOf(*chosen.back()), titleOf(later));
  }
  const QString count = table.rows.empty() ? "No value differs."
                                           : QString("%1 of the values differ%2.")
                                                 .arg(table.rows.size())
                                                 .arg(table.rows.size() == 1 ? "s" : "");
  hint_->setText(
      compares ? count
               : "Choose an earlier version to compare it with the present one, or two with Ctrl.");
  differences_->setVisible(compares);
  differences_->setTextTable(table.rows.empty() ? Table() : table, {1, 2});
}

}  // namespace boresight::ui
