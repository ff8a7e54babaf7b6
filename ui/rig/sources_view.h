#pragma once

#include "ui/session/document.h"
#include "ui/widgets/table_view.h"

namespace boresight::ui {

/// Every value of the rig, each under the heading of its source.
class SourcesView : public TableView {
 public:
  explicit SourcesView(Document& document);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void refresh();

  Document* document_;
};

}  // namespace boresight::ui
