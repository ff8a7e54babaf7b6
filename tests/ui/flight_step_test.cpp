// Calibrating from a flight, and scoring against its batch trajectory.
#include "tests/support/waved_rig.h"
#include "tests/ui/project_fixture.h"

namespace boresight::test {
namespace {

class FlightStep : public ProjectWindowTest {};

TEST_F(FlightStep, ABareLogGetsARigAndThenAScoreWithoutGroundTruth) {
  const std::string log = record(wavedRig("mono", 8.0));
  std::filesystem::remove(log + "/mav0/cam0/sensor.yaml");
  std::filesystem::remove_all(log + "/mav0/state_groundtruth_estimate0");
  open(log);
  click("page_calibrate");
  chooseTab("calibrate_steps", "Flight");
  click("calibrate_start");
  settle();
  click("calibrate_apply");
  settle();
  EXPECT_EQ(rig().body, BodyFrame::kImu);
  EXPECT_EQ(project().rig.origins.at("cameras/cam0/focal_length").kind, OriginKind::kFlight);
  EXPECT_NE(markOf("imu"), "To do");
  click("page_replay");
  settle();
  EXPECT_EQ(find<QComboBox>("reference")->currentText(), "Batch estimate");
  EXPECT_THAT(textOf("score_details"), ::testing::ContainsRegex("estimate.*±"));
  EXPECT_LT(window->session().analysis()->score.value().error_m, 0.02);

  // Another rig is scored against the same path.
  const Trajectory path = window->session().analysis()->reference.path;
  click("pin");
  click("page_rig");
  type("camera_offset", "9");
  settle();
  EXPECT_EQ(exactly(window->session().analysis()->reference.path), exactly(path));
  click("page_replay");
  chooseTab("replay_views", "Compare");
  EXPECT_THAT(tableText("compare_differences"), HasSubstr("cam0: Time offset | 9.000 ms | "));
  EXPECT_THAT(tableText("compare_figures"),
              AllOf(HasSubstr("Median track life"), HasSubstr("Reprojection error")));
  click("doctor");
  const auto* checks = find<QTableWidget>("doctor_checks");
  const int row = checks->findItems("Time offsets", Qt::MatchExactly).at(0)->row();
  EXPECT_EQ(checks->item(row, 1)->text(), "failed");
  click("page_export");
  settle();
  EXPECT_THAT(textOf("export_warnings"), AllOf(HasSubstr("the doctor has found 1 warning"),
                                               HasSubstr("than the rig's time offset says")));
}

}  // namespace
}  // namespace boresight::test
