#include "ui/replay/tuning/pins.h"

#include <algorithm>

#include "core/rig/rig_file.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

Pins::Pins(Session& session, QObject* parent) : QObject(parent), session_(&session) {
  connect(session_, &Session::logOpened, this, [this] {
    scorer_.cancel();
    runs_.clear();
    pinned_so_far_ = 0;
    Q_EMIT changed();
  });
  connect(session_, &Session::analysisChanged, this, &Pins::rescore);
}

std::vector<NamedRun> Pins::withCurrent() const {
  const Document& document = session_->document();
  std::vector<NamedRun> all{{session_->analysisIsFinal() ? "Now" : "Preview", 0, document.rig(),
                             document.params(), session_->analysis()}};
  all.insert(all.end(), runs_.begin(), runs_.end());
  return all;
}

QString Pins::obstacle() const {
  if (!session_->analysisIsFinal()) return "A run can be pinned once its figures are final";
  const Document& document = session_->document();
  for (const NamedRun& run : runs_) {
    if (run.params == document.params() && formatRig(run.rig) == formatRig(document.rig()))
      return "This run is pinned as " + qt(run.name);
  }
  return runs_.size() < kMost ? "" : "Four runs are pinned; let one go in the Compare view";
}

void Pins::pin() {
  if (!obstacle().isEmpty()) return;
  NamedRun run = withCurrent().front();
  run.name = std::string(1, static_cast<char>('A' + pinned_so_far_ % 26)) +
             (pinned_so_far_ < 26 ? "" : std::to_string(pinned_so_far_ / 26));
  ++pinned_so_far_;
  // The orange comes late, since the reference's path has much the same colour.
  constexpr std::array<std::size_t, kMost> kInks{2, 3, 4, 1};
  run.colour = *std::ranges::find_if(kInks, [this](std::size_t ink) {
    return std::ranges::count(runs_, ink, &NamedRun::colour) == 0;
  });
  runs_.push_back(std::move(run));
  Q_EMIT changed();
}

void Pins::unpin(std::size_t number) {
  runs_.erase(runs_.begin() + static_cast<std::ptrdiff_t>(number));
  Q_EMIT changed();
}

void Pins::restore(std::size_t number) {
  const NamedRun& run = runs_.at(number);
  session_->document().replace(run.rig, run.params, "Back to " + qt(run.name));
}

// All runs in one table must be scored against one reference.
void Pins::rescore() {
  const std::shared_ptr<const Analysis> now = session_->analysis();
  // A new replay's first analysis is empty, and has no reference yet.
  if (!now || now->final_frames == 0 || scorer_.busy()) return;
  const auto stale = std::ranges::find_if(runs_, [&](const NamedRun& run) {
    return run.analysis->reference.kind != now->reference.kind;
  });
  if (stale == runs_.end()) return;
  scorer_.run([this, now, before = stale->analysis]() -> Background::Finish {
    const auto after = std::make_shared<Analysis>(*before);
    after->scoreAgainst(now->reference);
    std::erase_if(after->plots, [](const Plot& plot) { return plot.key == "error"; });
    return [this, before, after] {
      for (NamedRun& run : runs_) {
        if (run.analysis == before) run.analysis = after;
      }
      Q_EMIT changed();
      rescore();
    };
  });
}

}  // namespace boresight::ui
