#include <QComboBox>
#include <QListWidget>
#include <QMenu>
#include <QTreeWidget>

#include "core/rig/overlaps.h"
#include "tests/support/numeric.h"
#include "tests/ui/window_fixture.h"
#include "ui/overlap/box_view.h"

namespace boresight::test {
namespace {

class RigPages : public WindowTest {
 protected:
  QPointF inForest(const QString& camera) {
    const auto* tree = find<QTreeWidget>("forest");
    return tree->visualItemRect(tree->findItems(camera, Qt::MatchRecursive).at(0)).center();
  }

  void dragPixels(const QString& name, const QPointF& from, const QPointF& to) {
    auto* view = find<ui::BoxView>(name);
    drag(view, view->toWidget(from), view->toWidget(to));
  }

  int matchCount() {
    settle();
    return std::stoi(textOf("match_count"));
  }

  void openOverlaps(const std::string& log) {
    click("page_overlap");
    drop(log);
    settle();
  }
};

TEST_F(RigPages, ARigIsBuiltFromATemplateFieldByField) {
  newRig("Two pairs back to back");
  ASSERT_EQ(rig().cameras.size(), 4);
  click("add_camera");
  type("camera_name", "cam0");
  EXPECT_THAT(textOf("rig_error"), HasSubstr("Another camera is named"));
  type("camera_name", "<i>down");
  choose("camera_modality", "Thermal");
  choose("lens_model", "ds");
  type("lens_5", "1.5");
  EXPECT_THAT(textOf("rig_error"), HasSubstr("1.5, out of range"));
  type("lens_5", "0,6");
  type("camera_z", "-25");
  type("camera_about_x", "180");
  type("camera_offset", "12.5");
  EXPECT_THAT(textOf("camera_direction"), HasSubstr("Looks along −z"));

  const Camera camera = rig().cameras.at(4);
  EXPECT_EQ(camera.name, "<i>down");
  EXPECT_EQ(camera.modality, Modality::kThermal);
  EXPECT_EQ(camera.lens.value().parameters(), (std::vector{340.0, 340.0, 319.5, 299.5, 0.0, 0.6}));
  EXPECT_EQ(camera.body_from_camera.translation.z(), -0.025);
  EXPECT_EQ(camera.time_offset, 12'500'000);
  const QImage picture = find("rig_view")->grab().toImage();
  click("camera_invert");
  EXPECT_LT(distance(rig().cameras[4].body_from_camera, camera.body_from_camera.inverse()), 1e-12);
  EXPECT_NE(find("rig_view")->grab().toImage(), picture);

  click("remove_camera");
  EXPECT_EQ(rig().cameras.size(), 4);
  find<QListWidget>("sensors")->setCurrentRow(4);
  type("gyroscope_noise_density", "3e-4");
  EXPECT_EQ(rig().imu.value().noise.gyro, 3e-4);
  for (int i = 0; i < 2; ++i) window->session().document().undo();
  EXPECT_EQ(rig().cameras.size(), 5);
}

TEST_F(RigPages, AFieldOfViewGivesTheFocalLength) {
  newRig("Two pairs back to back");
  choose("lens_model", "ds");
  type("lens_view", "90");
  // Without distortion that is a pinhole, whose edge is then one focal length from its centre.
  EXPECT_NEAR(rig().cameras[0].lens.value().parameters()[1], 320.0, 1e-3);
  type("lens_view", "200");
  EXPECT_THAT(textOf("rig_error"), HasSubstr("cannot see wider than"));
  type("lens_5", "0.5");
  type("lens_view", "200");
  // With that alpha it is stereographic: r = 2 f tan(angle / 2).
  EXPECT_NEAR(rig().cameras[0].lens.value().parameters()[0], 160.0 / std::tan(50.0 * kDegree),
              1e-3);
}

TEST_F(RigPages, APoseThatHoldsOnlyInItsGroupSaysSo) {
  newRig("Two pairs back to back");
  EXPECT_FALSE(find<QLabel>("camera_unplaced")->isVisible());
  Rig apart = rig();
  apart.body = BodyFrame::kCameras;
  apart.cameras[2].group = apart.cameras[3].group = 1;
  window->session().document().setRig(apart, "Rig");
  EXPECT_TRUE(find<QLabel>("camera_unplaced")->isVisible());
  EXPECT_THAT(textOf("camera_unplaced"), HasSubstr("against cam2, cam3 is not known"));
}

TEST_F(RigPages, TheExportPageFollowsARigWithFewerCameras) {
  newRig("A stereo pair");
  click("page_export");
  Rig fewer = rig();
  fewer.keepCameras({"cam0"});
  window->session().document().setRig(fewer, "Rig");
  settle();
  EXPECT_EQ(find<QListWidget>("export_cameras")->count(), 1);
}

TEST_F(RigPages, MatchesOfImagesTakenApartSayHowFar) {
  Scenario scenario = smallScenario("stereo", 0.3);
  scenario.cameras[1].delay_s = 0.004;
  openOverlaps(record(scenario));
  EXPECT_THAT(textOf("match_count"), HasSubstr("in images 4 ms apart"));
}

TEST_F(RigPages, CamerasBindToStreamsAndKeepThemWhenRenamed) {
  click("page_rig");
  drop(record(smallScenario("stereo", 0.3)));
  settle();
  const auto first_image = [&] {
    settle();
    return *window->player().pictures().at(0).image;
  };
  const Image own = first_image();
  type("camera_name", "left");
  EXPECT_TRUE(first_image() == own);
  choose("camera_stream", "cam1");
  EXPECT_TRUE(first_image() == window->session().log()->readImage(1, 0));
  EXPECT_TRUE(*window->player().pictures().at(1).image == own);
  type("camera_width", "999");
  settle();
  EXPECT_THAT(textOf("rig_status"), HasSubstr("calibrated for 999"));
}

TEST_F(RigPages, ADrawnBoxIsSavedReopenedAndObeyedByTheTracker) {
  const std::string log = record(smallScenario("blackout", 2.0));
  openOverlaps(log);
  const int at_first = matchCount();
  auto* view = find<ui::BoxView>("parent_view");
  QTest::mousePress(view, Qt::LeftButton, Qt::ShiftModifier,
                    view->toWidget({59.5, 39.5}).toPoint());
  QTest::mouseMove(view, view->toWidget({179.5, 159.5}).toPoint());
  EXPECT_LT(matchCount(), at_first / 2);  // While the button is still down.
  EXPECT_FALSE(rig().overlaps);
  QTest::mouseRelease(view, Qt::LeftButton);
  EXPECT_EQ(rig().overlaps.value().at(0).parent_box, (Box{60, 40, 120, 120}));
  type("child_width", "200");
  const Overlap drawn = rig().overlaps.value().at(0);
  click("page_export");
  type("export_folder", scratch / "saved");
  settle();
  click("export_write");

  reopenWindow();
  drop(log);
  drop(scratch / "saved/rig.yaml");
  settle();
  ASSERT_EQ(rig().overlaps, std::vector{drawn});
  int matched = 0;
  int detected = 0;
  for (std::size_t frame = 0; frame < window->session().playback()->frameCount(); ++frame) {
    const std::vector<CameraReport> cameras =
        window->session().replay()->frame(frame).report->cameras;
    for (const TrackReport& track : cameras[1].tracks) {
      const auto inside = [](const Box& box, const TrackReport& each) {
        return box.contains(each.position.x(), each.position.y());
      };
      if (track.fate == TrackFate::kMatched)
        matched +=
            inside(drawn.parent_box, *cameras[0].find(track.id)) && inside(drawn.child_box, track)
                ? 1
                : -1000;
      if (track.fate == TrackFate::kDetected)
        detected += inside(drawn.child_box, track) ? -1000 : 1;
    }
  }
  EXPECT_GT(matched, 15);
  EXPECT_GT(detected, 15);
}

TEST_F(RigPages, BoxesMoveResizeAndUndoAndFaultsAreExplained) {
  openOverlaps(record(smallScenario("demo", 0.1)));
  QTest::mouseClick(find<QTreeWidget>("forest")->viewport(), Qt::LeftButton, {},
                    inForest("cam2").toPoint());
  const auto box = [&] { return effectiveOverlaps(rig()).at(1).parent_box; };
  const Box computed = box();
  dragPixels("parent_view", {computed.right() - 0.5, computed.bottom() - 0.5},
             {computed.x + 59.5, 99.5});
  EXPECT_NEAR(box().width, 60, 1);
  EXPECT_NEAR(box().bottom(), 100, 1);
  dragPixels("parent_view", {computed.x + 30.0, 50}, {-50, 70});
  EXPECT_EQ(box().x, 0);
  EXPECT_THAT(textOf("link_message"), HasSubstr("cam2 sees nothing of the box in cam1"));
  const Box moved = box();
  type("parent_height", "0");
  EXPECT_THAT(textOf("link_message"), HasSubstr("is empty"));
  type("parent_height", "900");
  EXPECT_THAT(textOf("link_message"), HasSubstr("outside the image"));
  EXPECT_EQ(box(), moved);
  find("parent_view")->setFocus();
  for (int i = 0; i < 2; ++i) press(Qt::Key_Z, Qt::ControlModifier);
  EXPECT_FALSE(rig().overlaps);
  EXPECT_EQ(find<ui::BoxView>("parent_view")->box(), computed);

  settle();
  const QImage plain = find("child_view")->grab().toImage();
  auto* parent = find<ui::BoxView>("parent_view");
  QTest::mouseMove(window->windowHandle(),
                   parent->mapTo(window.get(), parent->toWidget({250, 150}).toPoint()));
  EXPECT_NE(find("child_view")->grab().toImage(), plain);
}

TEST_F(RigPages, ALoneThermalCameraIsNotToldToSeekALink) {
  openOverlaps(record(smallScenario("thermal", 0.1)));
  QTest::mouseClick(find<QTreeWidget>("forest")->viewport(), Qt::LeftButton, {},
                    inForest("cam1").toPoint());
  EXPECT_TRUE(std::ranges::any_of(window->findChildren<QLabel*>(), [](const QLabel* label) {
    return label->isVisible() && label->text().contains("it is the only thermal camera");
  }));
}

TEST_F(RigPages, ParentsAreSetInTheForestAndSuggestRestoresThem) {
  newRig("Two pairs at 45 degrees");
  click("page_overlap");
  QWidget* tree = find<QTreeWidget>("forest")->viewport();
  drag(tree, inForest("cam0"), inForest("cam3"));
  EXPECT_THAT(textOf("forest_message"), HasSubstr("cam0 would be its own ancestor"));
  drag(tree, inForest("cam3"), inForest("cam0"));
  EXPECT_EQ(rig().overlaps.value().back().parent, "cam0");
  choose("parent", "None");
  EXPECT_EQ(rig().overlaps.value().size(), 2);
  type("depth_far", "1.5");
  click("suggest");
  settle();
  EXPECT_EQ(rig().overlaps, computeOverlaps(rig(), {1.0, 1.5}));
  EXPECT_NE(rig().overlaps, computeOverlaps(rig()));
}

}  // namespace
}  // namespace boresight::test
