#include "ui/calibrate/search_view.h"

#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {

SearchView::SearchView() : grid_(new QGridLayout(this)) { setObjectName("calibrate_search"); }

void SearchView::setCameras(const std::vector<CapturedCamera>& cameras) {
  for (const auto& [name, view] : std::exchange(views_, {})) delete view;
  const auto columns = static_cast<int>(std::ceil(std::sqrt(cameras.size())));
  for (const CapturedCamera& camera : cameras) {
    const auto number = static_cast<int>(views_.size());
    CornerView* view = views_.emplace_back(qt(camera.camera.name), new CornerView).second;
    view->setImageSize({camera.camera.width, camera.camera.height});
    view->setCaption(qt(camera.camera.name), theme().series(number));
    grid_->addWidget(view, number / columns, number % columns);
  }
}

void SearchView::showState(std::size_t camera, const SearchState& state) {
  const auto& [name, view] = views_.at(camera);
  view->setImage(state.image);
  view->setCorners(cornersOf(state.detection), state.corners);
  view->setCaption(
      name + QString(": target in %1 of %2 images").arg(state.found).arg(state.searched),
      theme().series(camera));
}

}  // namespace boresight::ui
