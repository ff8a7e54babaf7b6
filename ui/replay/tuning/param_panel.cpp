#include "ui/replay/tuning/param_panel.h"

#include <QMenu>
#include <QScrollArea>
#include <QScrollBar>
#include <QTimer>

#include "core/params/params_file.h"
#include "ui/replay/tuning/model_row.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

ParamPanel::ParamPanel(Document& document, FileActions& files)
    : scroller_(new QScrollArea),
      search_(new QLineEdit),
      others_(makeLabel("Seldom tuned", "muted")),
      nothing_found_(makeLabel("No parameter matches.", "muted")) {
  search_->setObjectName("param_search");
  search_->setPlaceholderText("Search parameters");
  search_->setClearButtonEnabled(true);
  auto* content = new QWidget;
  QBoxLayout* list = makeColumn(content, 0, 0);
  others_->setContentsMargins(6, 10, 0, 2);
  for (const ParamGroup& group : paramGroups()) {
    if (group.often_tuned) addSection(group, document, *list);
  }
  list->addWidget(others_);
  for (const ParamGroup& group : paramGroups()) {
    if (group.often_tuned) continue;
    addSection(group, document, *list);
    if (group.key == "baro")
      list->addWidget(sections_.back().extra = makeModelRow(document, files));
  }
  list->addWidget(nothing_found_);
  list->addStretch(1);
  scroller_->setWidget(content);
  scroller_->setWidgetResizable(true);
  scroller_->setFocusPolicy(Qt::NoFocus);
  scroller_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);

  QPushButton* presets = makeMenuButton("presets", "Preset", new QMenu(this));
  for (const std::string& name : presetNames()) {
    presets->menu()
        ->addAction(qt(name), this,
                    [&document, name] {  // A preset keeps the user's network files.
                      Params params = loadParams(name);
                      params.learned.model = document.params().learned.model;
                      params.learned.matcher = document.params().learned.matcher;
                      document.replaceParams(params, "Preset " + qt(name));
                    })
        ->setObjectName("preset_" + qt(name));
  }
  QBoxLayout* column = makeColumn(this, 0, 6);
  column->addLayout(makeRow({search_, presets}));
  column->addWidget(scroller_, 1);
  connect(search_, &QLineEdit::textChanged, this, &ParamPanel::refresh);
  connect(&document, &Document::paramsChanged, this, &ParamPanel::refresh);
  refresh();
}

void ParamPanel::addSection(const ParamGroup& group, Document& document, QBoxLayout& list) {
  Section section{group.key, qt(group.title), new QToolButton, {}};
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
  for (const FileParam& file : fileParams()) {
    if (file.group() == group.key)
      list.addWidget(section.files.emplace_back(new FileRow(file, document)));
  }
  for (const ParamDeclaration& param : paramDeclarations()) {
    if (param.group() == group.key)
      list.addWidget(section.rows.emplace_back(new ParamRow(param, document)));
  }
  sections_.push_back(std::move(section));
}

void ParamPanel::reveal(const std::vector<std::string>& groups) {
  search_->clear();
  for (const Section& section : sections_)
    section.header->setChecked(std::ranges::count(groups, section.key) > 0);
  const QWidget* first = std::ranges::find(sections_, groups.front(), &Section::key)->header;
  // Scroll only after the layout has given the sections their new heights.
  QTimer::singleShot(30, this,
                     [this, first] { scroller_->verticalScrollBar()->setValue(first->y()); });
}

void ParamPanel::showParam(const std::string& key) {
  search_->setText(qt(key));
  findChild<QWidget*>(qt(key))->setFocus();
}

void ParamPanel::refresh() {
  const QString search = search_->text().trimmed();
  bool any = false;
  for (const Section& section : sections_) {
    const bool open = section.header->isChecked() || !search.isEmpty();
    const auto matches = [&](const auto* row) { return row->matches(search); };
    const bool found =
        std::ranges::any_of(section.rows, matches) || std::ranges::any_of(section.files, matches);
    const auto changed = std::ranges::count_if(section.rows, &ParamRow::isChanged) +
                         std::ranges::count_if(section.files, &FileRow::isChanged);
    section.header->setText(
        changed > 0 ? QString("%1  (%2 changed)").arg(section.title).arg(changed) : section.title);
    section.header->setArrowType(open ? Qt::DownArrow : Qt::RightArrow);
    section.header->setVisible(found);
    for (ParamRow* row : section.rows) row->setVisible(open && row->matches(search));
    for (FileRow* row : section.files) row->setVisible(open && row->matches(search));
    if (section.extra != nullptr) section.extra->setVisible(open && found);
    any = any || found;
  }
  others_->setVisible(search.isEmpty());
  nothing_found_->setVisible(!any);
}

}  // namespace boresight::ui
