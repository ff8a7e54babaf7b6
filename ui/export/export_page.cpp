#include "ui/export/export_page.h"

#include <QFileDialog>
#include <QFontDatabase>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QRadioButton>

#include "ui/widgets/controls.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {
namespace {

struct FormatText {
  const char* title;
  const char* description;
};

constexpr std::array<FormatText, kExportFormatNames.names.size()> kFormatTexts{{
    {"On board", "The rig and every parameter, exactly as in the replay."},
    {"Kalibr", "A camera chain and an IMU file, which many other tools read too."},
}};

}  // namespace

ExportPage::ExportPage(Session& session, FileActions& files)
    : document_(&session.document()),
      formats_(new QButtonGroup(this)),
      folder_(new QLineEdit(QDir::current().filePath("export"))),
      write_(makeButton(
          "export_write", "Export", [this] { write(); }, "primary")),
      message_(makeParagraph()),
      preview_(new QTabWidget) {
  auto* page = new QWidget;
  QBoxLayout* row = makeRow({makeForm(), preview_}, 20);
  row->setContentsMargins(20, 16, 16, 16);
  page->setLayout(row);
  addWidget(new EmptyState(Glyph::kExport, "Nothing to export yet",
                           "Open a log that holds its calibration, or a calibration file.",
                           {files.open_log, files.open_rig}));
  addWidget(page);
  connect(document_, &Document::rigChanged, this, &ExportPage::prepare);
  connect(document_, &Document::paramsChanged, this, &ExportPage::prepare);
  connect(formats_, &QButtonGroup::idClicked, this, &ExportPage::prepare);
}

QWidget* ExportPage::makeForm() {
  auto* form = new QWidget;
  form->setFixedWidth(380);
  QBoxLayout* column = makeColumn(form, 0, 6);
  column->addWidget(makeLabel("Export", "title"));
  column->addSpacing(8);
  column->addWidget(makeLabel("Format", "heading"));
  for (std::size_t i = 0; i < kFormatTexts.size(); ++i) {
    auto* choice = new QRadioButton(kFormatTexts[i].title);
    choice->setObjectName("format_" + qt(kExportFormatNames[static_cast<ExportFormat>(i)]));
    choice->setChecked(i == 0);
    formats_->addButton(choice, static_cast<int>(i));
    QLabel* description = makeParagraph(kFormatTexts[i].description, "muted");
    description->setIndent(22);
    column->addWidget(choice);
    column->addWidget(description);
  }
  column->addSpacing(10);
  column->addWidget(makeLabel("Folder", "heading"));
  folder_->setObjectName("export_folder");
  column->addLayout(makeRow({folder_, makeButton("export_browse", "Choose…", [this] {
                               const QString folder = QFileDialog::getExistingDirectory(
                                   this, "Export into", folder_->text());
                               if (!folder.isEmpty()) folder_->setText(folder);
                             })}));
  column->addSpacing(10);
  column->addLayout(makeRow({write_, nullptr}));
  message_->setObjectName("export_message");
  column->addWidget(message_);
  column->addStretch(1);
  return form;
}

void ExportPage::showEvent(QShowEvent* /*event*/) { prepare(); }

void ExportPage::say(const QString& message, const char* role) {
  message_->setText(message);
  setRole(message_, role);
}

void ExportPage::prepare() {
  if (!isVisible()) return;
  setCurrentIndex(document_->rig().cameras.empty() ? 0 : 1);
  try {
    prepared_ = prepareExport(document_->rig(), document_->params(), format());
    QStringList warnings;
    std::ranges::transform(prepared_.warnings, std::back_inserter(warnings), qt);
    say(warnings.join('\n'), "warning");
  } catch (const Error& error) {
    prepared_ = {};
    say(error.what(), "error");
  }
  write_->setEnabled(!prepared_.files.empty());
  while (preview_->count() > 0) delete preview_->widget(0);
  for (const ExportFile& file : prepared_.files) {
    auto* text = new QPlainTextEdit(qt(file.text));
    text->setReadOnly(true);
    text->setLineWrapMode(QPlainTextEdit::NoWrap);
    text->setFont(QFontDatabase::systemFont(QFontDatabase::FixedFont));
    preview_->addTab(text, qt(file.name));
  }
}

void ExportPage::write() {
  QString path = folder_->text().trimmed();
  if (path.isEmpty()) {
    say("Choose a folder first.", "error");
    return;
  }
  if (path.startsWith("~/")) path.replace(0, 1, QDir::homePath());
  const QDir folder(path);
  QStringList names;
  QStringList existing;
  for (const ExportFile& file : prepared_.files) {
    names << qt(file.name);
    if (folder.exists(names.back())) existing << names.back();
  }
  if (!existing.isEmpty() &&
      QMessageBox::question(
          this, "Replace files", QString("Replace %1 in that folder?").arg(existing.join(" and ")),
          QMessageBox::Yes | QMessageBox::Cancel, QMessageBox::Cancel) != QMessageBox::Yes) {
    return;
  }
  try {
    writeExport(prepared_, path.toStdString());
  } catch (const Error& error) {
    say(error.what(), "error");
    return;
  }
  QString message = QString("Wrote %1 to %2").arg(names.join(" and "), folder.absolutePath());
  if (format() == ExportFormat::kOnboard) {
    document_->markRigSaved();
    document_->markParamsSaved();
    message +=
        "\n\nTo repeat the replay, give that folder to 'boresight run' as both --rig and --params.";
  }
  say(message, "good");
}

}  // namespace boresight::ui
