#include "ui/overlap/mask_editor.h"

#include "core/rig/camera_masks.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"
#include "workbench/replay/mask_proposal.h"

namespace boresight::ui {

MaskEditor::MaskEditor(Session& session, Player& player)
    : session_(&session),
      player_(&player),
      proposer_([this](const QString& message) { say(sentence(message), "error"); }),
      view_(new MaskView),
      count_(makeLabel({}, "figure")),
      help_(makeParagraph({}, "muted")),
      message_(makeParagraph()),
      delete_(makeButton("delete_mask", "Delete mask", [this] { view_->deleteSelected(); })),
      propose_(makeButton("propose_mask", "Propose a mask", [this] { askForProposal(); })),
      accept_(makeButton(
          "accept_masks", "Accept", [this] { acceptProposal(); }, "primary")),
      discard_(makeButton("discard_masks", "Discard", [this] { dropProposal(); })) {
  view_->setObjectName("mask_view");
  count_->setObjectName("mask_count");
  message_->setObjectName("mask_message");
  help_->setFixedHeight(2 * fontMetrics().lineSpacing() + 4);
  help_->setAlignment(Qt::AlignTop);
  // A message that comes or goes must not move the picture under the pointer.
  message_->setFixedHeight(2 * fontMetrics().lineSpacing() + 4);
  propose_->setToolTip(plainTip(
      "Cover the features that stay on their pixels while the camera turns in the open log, such "
      "as the airframe or dirt."));
  QBoxLayout* head = makeRow({count_, message_, accept_, discard_, propose_, delete_}, 8);
  head->setStretch(1, 1);
  QBoxLayout* column = makeColumn(this, 0, 2);
  column->addLayout(head);
  column->addWidget(view_, 1);
  column->addWidget(help_);
  connect(view_, &MaskView::edited, this, &MaskEditor::store);
  connect(view_, &MaskView::stateChanged, this, &MaskEditor::showState);
  connect(&session.document(), &Document::rigChanged, this, [this] {
    dropProposal();
    refresh();
  });
  connect(session_, &Session::logOpened, this, &MaskEditor::dropProposal);
  connect(session_, &Session::analysisChanged, this, &MaskEditor::proposeWhenReady);
  connect(player_, &Player::picturesChanged, this, &MaskEditor::showPicture);
  connect(session_, &Session::replayChanged, this, [this] {
    if (!playedCamera()) showPicture();
  });
  showState();
}

const Camera* MaskEditor::camera() const {
  const Rig& rig = session_->document().rig();
  const std::optional<std::size_t> number = rig.findCamera(name_);
  return number ? &rig.cameras[*number] : nullptr;
}

std::optional<std::size_t> MaskEditor::playedCamera() const {
  return session_->playback() ? session_->playback()->rig().findCamera(name_) : std::nullopt;
}

void MaskEditor::setCamera(const std::string& name) {
  if (std::exchange(name_, name) == name) return;
  view_->reset();
  view_->setImage({});
  dropProposal();
  refresh();
  showPicture();
}

void MaskEditor::showEvent(QShowEvent* /*event*/) {
  refresh();
  showPicture();
}

void MaskEditor::refresh() {
  const Camera* own = camera();
  if (own == nullptr) return;
  view_->setImageSize({own->width, own->height});
  view_->setCaption(qt(name_), theme().series(session_->document().rig().cameraNumber(name_)));
  view_->setMasks(own->masks);
  const std::size_t count = own->masks.size();
  count_->setText(count == 0 ? "No masks"
                             : QString("%1 mask%2").arg(count).arg(count == 1 ? "" : "s"));
}

void MaskEditor::showPicture() {
  if (!isVisible()) return;
  const std::optional<std::size_t> number = playedCamera();
  const std::vector<FramePicture>& pictures = player_->pictures();
  view_->setImage(number && *number < pictures.size() ? pictures[*number].display : QImage());
}

void MaskEditor::showState() {
  delete_->setEnabled(view_->hasSelection());
  for (QPushButton* button : {accept_, discard_}) button->setVisible(!proposal_.empty());
  // The focus would otherwise pass on to the button that deletes.
  if (!proposal_.empty() && propose_->hasFocus()) accept_->setFocus();
  propose_->setVisible(proposal_.empty());
  help_->setText(
      view_->drawing()
          ? "Click the next corner. To finish, click the first one, double-click or press Enter.\n"
            "Backspace takes a corner back, and Escape gives up."
          : "No feature is used inside a mask. Click its corners to draw one (with Shift, also "
            "over another).\nDrag a corner to move it, or an edge to add one. Right-click a corner "
            "to delete it. Scroll to zoom, right-drag to pan.");
}

void MaskEditor::say(const QString& message, const char* role) {
  message_->setText(message);
  setRole(message_, role);
}

void MaskEditor::store(const std::vector<Mask>& masks, const QString& what) {
  try {
    Rig rig = session_->document().rig();
    setMasks(rig.cameras[rig.cameraNumber(name_)], masks);
    session_->document().setRig(rig, what);
  } catch (const Error& error) {
    refresh();
    say("Not applied: " + QString(error.what()), "error");
  }
}

void MaskEditor::askForProposal() {
  awaiting_replay_ = true;
  proposeWhenReady();
}

void MaskEditor::proposeWhenReady() {
  if (!std::exchange(awaiting_replay_, false)) return;
  const std::optional<std::size_t> number = playedCamera();
  if (!number) {
    say("Open a log in which " + qt(name_) + " has images and the rig turns.", "warning");
    return;
  }
  if (const std::optional<RigFault> fault = findProposalFault(*session_->playback())) {
    say(sentence(qt(fault->cause + ". " + fault->remedy + ".")), "warning");
    return;
  }
  say("Looking for fixed features…", "muted");
  if (!session_->analysisIsFinal()) {
    const Analysis& analysis = *session_->analysis();
    say(QString("Looking for fixed features: the replay is at %1%.")
            .arg(100 * analysis.final_frames / std::max<std::size_t>(analysis.seconds.size(), 1)),
        "muted");
    awaiting_replay_ = true;
    return;
  }
  std::vector<std::shared_ptr<const FrameReport>> reports(session_->playback()->frameCount());
  for (std::size_t i = 0; i < reports.size(); ++i) reports[i] = session_->replay()->frame(i).report;
  proposer_.run(
      [this, reports, camera = *number, playback = session_->playback()]() -> Background::Finish {
        FixedFeatureMap map(playback->rig().cameras[camera]);
        for (std::size_t i = 0; i < reports.size(); ++i)
          map.add(playback->frameSeconds(i), reports[i]->cameras[camera]);
        return [this, proposal = map.propose()] {
          proposal_ = proposal.masks;
          view_->setProposal(proposal_);
          say(qt(proposal.message), proposal_.empty() ? "muted" : "warning");
          showState();
        };
      });
}

void MaskEditor::acceptProposal() {
  std::vector<Mask> masks = camera()->masks;
  std::ranges::copy(proposal_, std::back_inserter(masks));
  store(masks, "Accept proposed masks");
}

void MaskEditor::dropProposal() {
  proposer_.cancel();
  awaiting_replay_ = false;
  proposal_.clear();
  view_->setProposal({});
  message_->clear();
  showState();
}

}  // namespace boresight::ui
