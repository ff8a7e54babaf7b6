#include "ui/replay/param_panel.h"

#include <QScrollArea>

#include "ui/widgets/controls.h"

namespace boresight::ui {

ParamPanel::ParamPanel(Document& document)
    : search_(new QLineEdit), nothing_found_(makeLabel("No parameter matches.", "muted")) {
  search_->setObjectName("param_search");
  search_->setPlaceholderText("Search parameters");
  search_->setClearButtonEnabled(true);
  auto* content = new QWidget;
  QBoxLayout* list = makeColumn(content, 0, 0);
  for (const ParamGroup& group : paramGroups()) addSection(group, document, *list);
  list->addWidget(nothing_found_);
  list->addStretch(1);
  auto* scroller = new QScrollArea;
  scroller->setWidget(content);
  scroller->setWidgetResizable(true);
  scroller->setFocusPolicy(Qt::NoFocus);
  scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);

  QBoxLayout* column = makeColumn(this, 0, 6);
  column->addWidget(search_);
  column->addWidget(scroller, 1);
  connect(search_, &QLineEdit::textChanged, this, &ParamPanel::refresh);
  connect(&document, &Document::paramsChanged, this, &ParamPanel::refresh);
  refresh();
}

void ParamPanel::addSection(const ParamGroup& group, Document& document, QBoxLayout& list) {
  Section section{qt(group.title), new QToolButton, {}};
  section.header->setObjectName("section_" + qt(group.key));
  section.header->setProperty("role", "section");
  section.header->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  section.header->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  section.header->setIconSize({11, 11});
  section.header->setFocusPolicy(Qt::TabFocus);
  section.header->setCheckable(true);
  section.header->setChecked(sections_.empty());
  connect(section.header, &QToolButton::toggled, this, &ParamPanel::refresh);
  list.addWidget(section.header);
  for (const ParamDeclaration& param : paramDeclarations()) {
    if (param.group() == group.key)
      list.addWidget(section.rows.emplace_back(new ParamRow(param, document)));
  }
  sections_.push_back(std::move(section));
}

void ParamPanel::refresh() {
  const QString search = search_->text().trimmed();
  bool any = false;
  for (const Section& section : sections_) {
    const bool open = section.header->isChecked() || !search.isEmpty();
    const bool found = std::ranges::any_of(
        section.rows, [&](const ParamRow* row) { return row->matches(search); });
    const auto changed = std::ranges::count_if(section.rows, &ParamRow::isChanged);
    section.header->setText(
        changed > 0 ? QString("%1  (%2 changed)").arg(section.title).arg(changed) : section.title);
    section.header->setArrowType(open ? Qt::DownArrow : Qt::RightArrow);
    section.header->setVisible(found);
    for (ParamRow* row : section.rows) row->setVisible(open && row->matches(search));
    any = any || found;
  }
  nothing_found_->setVisible(!any);
}

}  // namespace boresight::ui
