#include "ui/replay/tuning/model_row.h"

#include "core/baro/model.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

QWidget* makeModelRow(Document& document, FileActions& files) {
  QLabel* label = makeLabel();
  label->setObjectName("baro_model");
  label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  QToolButton* remove = makeIconButton("baro_model.reset", Glyph::kReset, "Use no model",
                                       [&document] { document.setBaroModel(nullptr); });
  remove->setIconSize({13, 13});
  auto* row = new QWidget;
  QBoxLayout* layout = makeRow(
      {label, remove,
       makeButton("baro_model.open", "Open…", [&files] { files.open_baro_model->trigger(); })},
      2);
  layout->setStretch(0, 1);
  layout->setContentsMargins(6, 2, 6, 4);
  row->setLayout(layout);
  const auto show = [&document, label, remove] {
    const BaroModel* model = document.params().baro_model.get();
    label->setText(model != nullptr ? "Model: " + qt(kBaroModelNames[model->kind]) +
                                          (model->simulated ? " (simulated)" : "")
                                    : "No model");
    setRole(label, model != nullptr ? "changed" : "");
    remove->setVisible(model != nullptr);
  };
  QObject::connect(&document, &Document::paramsChanged, row, show);
  show();
  return row;
}

}  // namespace boresight::ui
