#include <QComboBox>
#include <QTableWidget>
#include <QToolTip>

#include "core/rig/rig_file.h"
#include "io/exchange/export_rig.h"
#include "tests/support/flawed_logs.h"
#include "tests/ui/window_fixture.h"
#include "ui/overlap/mask_view.h"
#include "ui/session/timeline.h"

namespace boresight::test {
namespace {

class RigUpkeep : public WindowTest {
 protected:
  const Camera& camera() { return rig().cameras.at(0); }
  void undo() { press(Qt::Key_Z, Qt::ControlModifier); }

  void openFixture(const QString& page) {
    drop(BORESIGHT_SOURCE_DIR "/tests/fixtures/rig-v2.yaml");
    settle();
    click(page);
  }

  ui::MaskView& view() { return *find<ui::MaskView>("mask_view"); }
  void clickPixel(const QPointF& pixel, Qt::MouseButton button = Qt::LeftButton) {
    QTest::mouseClick(&view(), button, {}, view().toWidget(pixel).toPoint());
  }
  void dragPixel(const QPointF& from, const QPointF& to) {
    drag(&view(), view().toWidget(from), view().toWidget(to));
  }

  void showCalibrationTab() {
    auto* details = find<QTabWidget>("replay_details");
    QTest::mouseClick(details->tabBar(), Qt::LeftButton, {},
                      details->tabBar()->tabRect(details->count() - 1).center());
    QApplication::processEvents();
  }
};

TEST(Timeline, OverlappingEventsOfDifferentKindsGetLanesOfTheirOwn) {
  using enum EventKind;
  const std::vector<Event> events{{kStarting, {}, 0.0, 2.0, {}},
                                  {kCalibrationMoved, "cam0", 2.0, 20.0, {}},
                                  {kCalibrationMoved, "cam1", 3.0, 20.0, {}},
                                  {kCameraShake, {}, 4.0, 9.0, {}},
                                  {kOutliers, "cam0", 5.0, 12.0, {}},
                                  {kImuSpike, {}, 15.0, 15.0, {}}};
  EXPECT_THAT(ui::assignLanes(events, 20.0), ::testing::ElementsAre(0, 0, 0, 2, 1, 1));
}

TEST_F(RigUpkeep, AnEditedValueBecomesTypedAndItsDeviationCanBeGiven) {
  openFixture("page_rig");
  EXPECT_EQ(textOf("source_time_offset"), "flight");
  EXPECT_EQ(textOf("source_position"), "no source");
  EXPECT_EQ(find<QAbstractSpinBox>("deviation_time_offset")->text(), "0.2 ms");
  EXPECT_EQ(find<QAbstractSpinBox>("camera_readout")->text(), "-24 ms");
  const PerCameraValue<Provenance> before = camera().provenance;

  type("camera_offset", "12");
  EXPECT_EQ(camera().provenance[CameraValue::kTimeOffset], Provenance{ValueSource::kTyped});
  EXPECT_EQ(textOf("source_time_offset"), "typed");
  EXPECT_EQ(find<QAbstractSpinBox>("deviation_time_offset")->text(), "default");
  window->session().document().undo();
  EXPECT_EQ(camera().provenance, before);

  type("camera_readout", "16,5");
  EXPECT_DOUBLE_EQ(camera().readout_s, 0.0165);
  click("deviation_readout");
  QTest::keyClicks(find("deviation_readout"), "2\r");
  EXPECT_EQ(camera().provenance[CameraValue::kReadout], (Provenance{ValueSource::kTyped, 0.002}));
  type("deviation_rotation", "0.5");
  EXPECT_EQ(textOf("source_rotation"), "board");
  EXPECT_DOUBLE_EQ(camera().provenance[CameraValue::kRotation].deviation.value(), 0.5 * kDegree);
  type("deviation_rotation", "0");
  EXPECT_EQ(camera().provenance[CameraValue::kRotation], Provenance{ValueSource::kBoard});
}

TEST_F(RigUpkeep, AValueOutOfRangeIsNotChangedInSilence) {
  openFixture("page_rig");
  type("camera_readout", "5000");
  EXPECT_DOUBLE_EQ(camera().readout_s, kLongestReadoutS);
  EXPECT_TRUE(QTest::qWaitFor([] { return QToolTip::text().contains("is out of range"); }));
}

TEST_F(RigUpkeep, AKalibrFileThatIsDroppedKeepsTheMasksAndTheReadout) {
  Rig own = readRig(YamlValue::load(BORESIGHT_SOURCE_DIR "/tests/fixtures/rig-v2.yaml"));
  own.cameras[0].name = "cam0";
  drop(scratch.write("rig.yaml", formatRig(own)));
  settle();
  own.cameras[0].readout_s = 0.0;
  drop(scratch.write("camchain.yaml", prepareExport(own, {}, ExportFormat::kKalibr).files[0].text));
  settle();
  EXPECT_EQ(camera().provenance[CameraValue::kRotation], Provenance{ValueSource::kImported});
  EXPECT_EQ(camera().masks, own.cameras[0].masks);
  EXPECT_EQ(camera().readout_s, -0.024);
}

TEST_F(RigUpkeep, MasksAreDrawnReshapedAndDeletedOnOneCamera) {
  openFixture("page_overlap");
  ASSERT_TRUE(view().isVisible());
  EXPECT_EQ(textOf("mask_count"), "2 masks");
  const std::vector<Mask> before = camera().masks;
  const auto corners = [&] { return camera().masks.at(2).corners; };

  clickPixel({100, 100});
  press(Qt::Key_Escape);
  for (const QPointF& pixel : {QPointF(400, 200), {645, 200}, {50, 50}}) clickPixel(pixel);
  press(Qt::Key_Backspace);
  clickPixel({60, 300});
  undo();
  for (const QPointF& pixel : {QPointF(500, 400), {400, 200}}) clickPixel(pixel);
  ASSERT_EQ(camera().masks.size(), 3);
  ASSERT_EQ(corners().size(), 3);
  EXPECT_EQ(corners()[1].x(), 639.5);

  dragPixel({500, 400}, {600, 400});
  EXPECT_LT((corners()[2] - Vector2d(600, 400)).norm(), 2.0);
  dragPixel({500, 300}, {400, 400});
  ASSERT_EQ(corners().size(), 4);
  EXPECT_LT((corners()[3] - Vector2d(400, 400)).norm(), 2.0);
  clickPixel({400, 200}, Qt::RightButton);
  EXPECT_EQ(corners().size(), 3);

  clickPixel({320, 30});
  click("delete_mask");
  clickPixel({30, 460});
  press(Qt::Key_Delete);
  EXPECT_EQ(textOf("mask_count"), "1 mask");
  for (int edit = 0; edit < 6; ++edit) undo();
  EXPECT_EQ(camera().masks, before);
  EXPECT_EQ(textOf("mask_count"), "2 masks");

  for (const double x : {300.0, 400.0, 500.0, 300.0}) clickPixel({x, 200});
  EXPECT_THAT(textOf("mask_message"), HasSubstr("no more than a pixel"));
  EXPECT_EQ(camera().masks, before);

  click("propose_mask");
  EXPECT_THAT(textOf("mask_message"), HasSubstr("Open a log"));
}

TEST_F(RigUpkeep, AMaskIsProposedFromFixedFeaturesAndShownInTheReplay) {
  recordWithAirframe(scratch / "log");
  openAndSettle(scratch / "log");
  for (int second = 1; second < 10; ++second) {
    window->player().seek(second);
    settle();
  }
  EXPECT_TRUE(find("overlay_fixed")->isVisible());
  EXPECT_FALSE(find("overlay_masks")->isVisible());

  click("page_overlap");
  click("propose_mask");
  settle();
  EXPECT_THAT(textOf("mask_message"), HasSubstr("The fixed features of cam0"));
  click("discard_masks");
  EXPECT_TRUE(camera().masks.empty());
  click("propose_mask");
  settle();
  click("accept_masks");
  EXPECT_TRUE(anyCovers(camera().masks, {55.0, 195.0}));

  click("page_replay");
  settle();
  const QImage masked = find("camera_view_0")->grab().toImage();
  click("overlay_masks");
  EXPECT_NE(find("camera_view_0")->grab().toImage(), masked);
}

TEST_F(RigUpkeep, TheCalibrationTabOpensOnTheCameraThatHasMoved) {
  Rig knocked = recordWithWrongClock(scratch / "log");
  for (Camera& each : knocked.cameras) each.time_offset = 0;
  knocked.cameras.at(1).body_from_camera.rotation *= expRotation({2.0 * kDegree, 0.0, 0.0});
  drop(scratch.write("rig.yaml", formatRig(knocked)));
  settle();
  openAndSettle(scratch / "log");
  showCalibrationTab();
  EXPECT_EQ(find<QComboBox>("refined_camera")->currentText(), "cam1");
  EXPECT_THAT(textOf("refined_note"), HasSubstr("Moved: cam1."));
}

TEST_F(RigUpkeep, AFinishedFlightsValuesGoToThePlayedCameraAndCanBeUndone) {
  const Rig wrong = recordWithWrongClock(scratch / "log");
  std::filesystem::remove_all(scratch / "log/mav0/cam0");
  drop(scratch.write("rig.yaml", formatRig(wrong)));
  settle();
  openAndSettle(scratch / "log");
  showCalibrationTab();
  EXPECT_THAT(textOf("refined_note"), HasSubstr("only the cameras that are played"));
  const RefinedCamera refined = window->session().analysis()->refined.at(0).value();
  const auto* table = find<QTableWidget>("refined_values");
  for (const CameraValue value : kCameraValues) {
    const QTableWidgetItem* verdict = table->item(static_cast<int>(value), 4);
    EXPECT_EQ(verdict->text() == "not observed", !refined.observed[value]);
    EXPECT_TRUE(refined.observed[value] || verdict->foreground().color() != ui::theme().good);
  }

  const std::string before = formatRig(rig());
  click("apply_refined");
  EXPECT_FALSE(find("apply_refined")->isEnabled());
  EXPECT_EQ(rig().cameras.at(0).time_offset, 20 * kMillisecond);
  EXPECT_NEAR(toSeconds(rig().cameras.at(1).time_offset), 0.0, 3e-3);
  EXPECT_EQ(rig().cameras[1].provenance[CameraValue::kTimeOffset].source, ValueSource::kFlight);
  undo();
  EXPECT_EQ(formatRig(rig()), before);
  EXPECT_FALSE(find("apply_refined")->isEnabled());
  settle();
  EXPECT_TRUE(find("apply_refined")->isEnabled());
}

}  // namespace
}  // namespace boresight::test
