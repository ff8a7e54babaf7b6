// The ways in which work could be lost, or one rig's values get into another's.
#include <QCheckBox>

#include "core/rig/rig_file.h"
#include "io/exchange/export_rig.h"
#include "io/open/open_log.h"
#include "tests/support/devices.h"
#include "tests/ui/project_fixture.h"
#include "workbench/project/checklist.h"

namespace boresight::test {
namespace {

class ProjectFaults : public ProjectWindowTest {
 protected:
  AirframeLogs logs{scratch.path()};
};

TEST_F(ProjectFaults, AnAppliedStepStaysAppliedAndAChangedInputMakesAResultStale) {
  setUpRig(scratch / "quad");
  const std::string board_log = logs.cameras();
  open(board_log);
  const std::vector<std::pair<std::function<void()>, std::string>> changes{
      {[this] { type("target_tagSize", "90"); }, "the board has changed"},
      {[this] { click("calibrate_thermal_1"); }, "cam1 is now marked as thermal"},
      {[this] {
         click("page_rig");
         type("camera_offset", "9");
         click("page_calibrate");
       },
       "the rig has changed"}};
  for (const auto& [change, reason] : changes) {
    change();
    EXPECT_EQ(textOf("calibrate_verdict"), "Stale: " + reason + ".");
    EXPECT_FALSE(canApply());
    trigger("undo_edit");
    EXPECT_TRUE(canApply()) << reason;
  }
  click("calibrate_apply");
  calibrateFrom(logs.imu());
  EXPECT_NEAR(toSeconds(rig().cameras.at(0).time_offset), 0.004, 3e-4);
  chooseTab("calibrate_steps", "Cameras");
  EXPECT_EQ(find<QPushButton>("calibrate_apply")->text(), "Applied to the rig");
  EXPECT_FALSE(canApply());

  // New lenses leave the offsets alone, but the IMU step rested on the old ones.
  const Nanoseconds offset = rig().cameras.at(0).time_offset;
  open(board_log);
  choose("calibrate_model", "kb4");
  click("calibrate_start");
  settle();
  click("calibrate_apply");
  EXPECT_EQ(rig().cameras.at(0).time_offset, offset);
  EXPECT_EQ(markOf("cameras"), "Done");
  EXPECT_EQ(markOf("imu"), "Stale");
  click("page_export");
  settle();
  EXPECT_THAT(textOf("export_warnings"), HasSubstr("The IMU step is stale"));
}

TEST_F(ProjectFaults, AnotherDeviceInheritsNothing) {
  setUpRig(scratch / "quad");
  calibrateFrom(logs.cameras());
  calibrateFrom(logs.imu());
  const std::string first = formatRig(rig());
  ASSERT_TRUE(rig().imu.value().correction);

  // This one shows by its streams, before anything is calibrated.
  const std::string mono = record(smallScenario("mono", 0.5));
  EXPECT_THAT(answerAfter([&] { drop(mono); }, QMessageBox::Cancel),
              HasSubstr("are 320 x 240, and the rig's are 640 x 480"));
  // This one is of the same make, and shows only by its lenses.
  open(AirframeLogs(scratch / "twin", 430.0).cameras());
  click("calibrate_start");
  settle();
  EXPECT_THAT(answerAfter([this] { click("calibrate_apply"); }, QMessageBox::No),
              HasSubstr("a focal length of 430 px, against 410 px"));
  settle();
  click("calibrate_apply");
  EXPECT_NEAR(rig().cameras.at(0).lens.value().parameters()[0], 430.0, 1.0);
  EXPECT_EQ(rig().body, BodyFrame::kCameras);
  EXPECT_FALSE(rig().imu);
  EXPECT_EQ(rig().cameras.at(0).time_offset, 0);

  Findings notices;
  const Project quad = readProject(scratch / "quad.boresight", notices);
  EXPECT_EQ(formatRig(quad.rig.rig), first);
  EXPECT_EQ(quad.recordings.size(), 2);
}

TEST_F(ProjectFaults, APracticeRunStaysOutOfARealProject) {
  setUpRig(scratch / "quad");
  const std::string stored = formatRig(rig());
  click("page_calibrate");
  trigger("open_sim:imu-rest");
  settle();
  EXPECT_TRUE(project().name.empty());
  Findings notices;
  const Project quad = readProject(scratch / "quad.boresight", notices);
  EXPECT_EQ(formatRig(quad.rig.rig), stored);
  EXPECT_TRUE(quad.recordings.empty());
}

TEST_F(ProjectFaults, ImportedLensesKeepTheMeasuredPlaceOnlyIfTheyAreOfThisRig) {
  setUpRig(scratch / "quad");
  calibrateFrom(logs.cameras());
  calibrateFrom(logs.imu());
  const Camera placed = rig().cameras.at(0);
  const auto lenses_of = [&](Rig other) {
    other.body = BodyFrame::kCameras;
    other.imu.reset();
    for (Camera& camera : other.cameras) camera.time_offset = 0;
    return scratch.write("lenses.yaml", formatRig(other));
  };
  open(lenses_of(logs.truth()));
  EXPECT_EQ(rig().cameras.at(0).time_offset, placed.time_offset);
  EXPECT_TRUE(
      rig().cameras.at(0).body_from_camera.matrix().isApprox(placed.body_from_camera.matrix()));
  EXPECT_THAT(checklistOf(project()).at(1).detail, HasSubstr("(Imported from lenses.yaml)"));

  const std::string twin = lenses_of(AirframeLogs(scratch / "twin", 430.0).truth());
  EXPECT_THAT(answerAfter([&] { drop(twin); }, QMessageBox::No),
              HasSubstr("a focal length of 430 px"));
  settle();
  EXPECT_TRUE(project().name.empty());
  EXPECT_EQ(rig().body, BodyFrame::kCameras);
}

TEST_F(ProjectFaults, WhatALogAddsToAnImportIsTracedToTheLogAndFliesOnlyInTheReplay) {
  const Scenario scenario = smallScenario("mono", 4.0);
  open(record(scenario));
  Rig lenses = scenario.rig;
  lenses.body = BodyFrame::kCameras;
  lenses.cameras.at(0).body_from_camera = {};
  lenses.imu.reset();
  lenses.cameras.at(0).name = "front";
  open(scratch.write("lenses.yaml", formatRig(lenses)));
  EXPECT_EQ(project().rig.origins.at("cameras/front/rotation").kind, OriginKind::kLog);
  window->session().document().setRig(lenses, "Lose the IMU");
  settle();
  EXPECT_EQ(markOf("flight"), "Weak");
}

TEST_F(ProjectFaults, UndoKeepsTheVersionThatWentOnBoard) {
  setUpRig(scratch / "quad");
  open(scratch.write("rig.yaml", formatRig(logs.truth())));
  click("page_rig");
  type("camera_offset", "9");
  click("page_export");
  settle();
  click("export_write");
  const std::string flown = formatRig(rig());
  trigger("undo_edit");
  click("page_rig");
  type("camera_offset", "5");
  EXPECT_EQ(formatRig(project().rigVersion(project().exported.value().rig_version).rig), flown);
}

TEST_F(ProjectFaults, ADoctorsFixDoesNotHideTheNextLogsCalibration) {
  const Scenario scenario = smallScenario("mono", 3.0);
  const std::shared_ptr<const Playback> in_g = withImu(scenario, [](ImuSample& sample, double) {
    sample.accel /= kGravity;
    return true;
  });
  writeEurocLog(in_g->log(), scratch / "in g", Executor(0));
  const std::string sound = record(scenario);
  open(scratch / "in g");
  click("doctor");
  click("fix_accel_units");
  click("doctor_close");
  settle();
  EXPECT_THAT(answerAfter([&] { drop(sound); }, QMessageBox::Apply),
              HasSubstr("a doctor's fix for in g"));
  settle();
  EXPECT_EQ(formatRig(rig()), formatRig(openLog(sound)->index().rig));
  EXPECT_TRUE(project().earlier_rigs.back()->rig.imu.value().correction);
}

TEST_F(ProjectFaults, ResultsOutliveTheNextRecordingAndQuittingAsksAboutThem) {
  setUpRig(scratch / "quad");
  open(logs.cameras());
  const std::string verdict = textOf("calibrate_verdict");
  calibrateFrom(logs.rest());
  EXPECT_EQ(rig().imu.value().rate_hz, 200.0) << "the recording at rest has 100 Hz";
  const ImuNoise noise = rig().imu.value().noise;
  open(logs.flight());
  chooseTab("calibrate_steps", "Cameras");
  EXPECT_EQ(textOf("calibrate_verdict"), verdict);
  EXPECT_THAT(textOf("calibrate_state"), HasSubstr("not from the open recording"));

  EXPECT_THAT(answerAfter([this] { EXPECT_FALSE(window->close()); }, QMessageBox::Cancel),
              HasSubstr("Cameras, from slow board"));
  answerNextQuestion(QMessageBox::Close);
  EXPECT_TRUE(window->close());
  restart();
  settle();
  EXPECT_TRUE(canApply());
  answerNextQuestion(QMessageBox::Apply);
  EXPECT_TRUE(window->close());
  restart();
  settle();
  EXPECT_NEAR(rig().cameras.at(0).lens.value().parameters()[0], 410.0, 1.0);
  EXPECT_EQ(rig().imu.value().noise.gyro, noise.gyro);
}

TEST_F(ProjectFaults, ARateThatOnlyTheRecordingAtRestGaveYieldsToTheFlights) {
  calibrateFrom(logs.rest());
  EXPECT_EQ(rig().imu.value().rate_hz, 100.0);
  open(logs.flight());
  EXPECT_EQ(rig().imu.value().rate_hz, 200.0);
  EXPECT_EQ(rig().cameras.size(), 2);
  EXPECT_EQ(markOf("noise"), "Weak");
}

TEST_F(ProjectFaults, PinsStayWithTheirFlight) {
  Scenario scenario = smallScenario("mono", 2.0);
  openAndSettle(record(scenario));
  click("pin");
  const double error_m = window->session().analysis()->score.value().error_m;
  type("threshold.budget", "40");
  scenario.duration_s = 1.0;
  writeEurocLog(*simulate(scenario), scratch / "next", Executor(0));
  open(scratch / "next");
  chooseTab("replay_views", "Compare");
  EXPECT_FALSE(find("pin_back_0")->isVisible());
  click("page_start");
  clickRow("recordings", 0);
  click("recording_open");
  settle();
  EXPECT_TRUE(find("pin_back_0")->isVisible());
  EXPECT_THAT(tableText("compare_figures"), HasSubstr(fmt::format(" | {:.3g}\n", error_m)));
}

TEST_F(ProjectFaults, ABoardKeepsItsSizesWhenItsTypeIsSwitched) {
  click("page_calibrate");
  type("target_tagCols", "7");
  type("target_tagSize", "55");
  choose("target_type", "Chessboard");
  EXPECT_EQ(find<QDoubleSpinBox>("target_targetCols")->value(), 7.0);
  EXPECT_EQ(find<QDoubleSpinBox>("target_colSpacingMeters")->value(), 55.0);
  type("target_colSpacingMeters", "60");
  choose("target_type", "AprilGrid");
  EXPECT_EQ(find<QDoubleSpinBox>("target_tagSize")->value(), 55.0);
  choose("target_type", "Chessboard");
  EXPECT_EQ(find<QDoubleSpinBox>("target_colSpacingMeters")->value(), 60.0);
}

TEST_F(ProjectFaults, SavingRemembersTheFileAndGivesItItsExtension) {
  newRig("A stereo pair");
  chooseInNextDialog(scratch / "quad v1.2");
  press(Qt::Key_S, Qt::ControlModifier);
  activate();
  type("camera_offset", "7");
  press(Qt::Key_S, Qt::ControlModifier);
  EXPECT_THAT(readText(scratch / "quad v1.2.boresight"), HasSubstr("time_offset_s: 0.007"));
  EXPECT_TRUE(std::filesystem::is_empty(scratch / "data/boresight/projects"));

  chooseInNextDialog(scratch / "mine");
  trigger("save_rig");
  EXPECT_EQ(readText(scratch / "mine.yaml"), formatRig(rig()));
  onNextDialog([](QDialog& dialog) {
    EXPECT_EQ(dialog.findChild<QLineEdit*>("fileNameEdit")->text(), "mine.yaml");
    dialog.reject();
  });
  trigger("save_rig");
}

TEST_F(ProjectFaults, ACalibrationInALogsFolderIsOffered) {
  const std::string log = logs.flight();
  writeExport(prepareExport(logs.truth(), {}, ExportFormat::kKalibr), log);
  open(log);
  EXPECT_THAT(textOf("offer_text"), HasSubstr("camchain.yaml, imu.yaml"));
  EXPECT_TRUE(findFlightFault(rig()));
  click("offer_accept");
  settle();
  EXPECT_FALSE(findFlightFault(rig()) || find("offer_text")->isVisible());
  restart();
  settle();
  EXPECT_FALSE(find("offer_text")->isVisible());
}

TEST_F(ProjectFaults, AnEditAfterAnErrorStartsTheReplayAgain) {
  const std::string log = record(smallScenario("mono", 2.0));
  openAndSettle(log);
  std::filesystem::rename(log + "/mav0/imu0", scratch / "unplugged");
  type("threshold.budget", "60");
  settle();
  EXPECT_THAT(textOf("banner_text"), HasSubstr("data.csv: no such file"));
  std::filesystem::rename(scratch / "unplugged", log + "/mav0/imu0");
  type("threshold.budget", "70");
  settle();
  EXPECT_EQ(textOf("score_state"), "Final (simulated)");
  EXPECT_FALSE(find("banner_text")->isVisible());
}

TEST_F(ProjectFaults, TheBarometerStepShowsItsLogsNotices) {
  Scenario scenario = makeScenario("baro-sweeps");
  scenario.duration_s = 60.0;
  const std::string log = record(scenario);
  std::string table = readText(log + "/mav0/baro0/data.csv");
  scratch.write("log/mav0/baro0/data.csv",
                table.insert(table.find('\n', table.size() / 2), "\ngarbled"));
  click("page_calibrate");
  chooseTab("calibrate_steps", "Baro");
  drop(log);
  click("calibrate_start");
  settle();
  const Finding notice = openLog(log)->index().notices.at(0);
  EXPECT_EQ(textOf(QString::fromStdString("finding_" + notice.kind)), notice.text());
}

TEST_F(ProjectFaults, ASixteenBitCameraCanBeMarkedVisual) {
  Scenario scenario = smallScenario("mono", 0.5);
  scenario.cameras[0].bit_depth = 16;
  // A bare folder of images cannot say what its camera is, and this one's name misleads.
  const std::string images = scratch / "named";
  std::filesystem::create_directory(images);
  std::filesystem::rename(record(scenario) + "/mav0/cam0/data", images + "/lwir");
  for (const bool on_rig_page : {true, false}) {
    trigger("close_project");
    open(images);
    ASSERT_EQ(rig().cameras.at(0).modality, Modality::kThermal);
    click(on_rig_page ? "page_rig" : "page_calibrate");
    on_rig_page ? choose("camera_modality", "Visual") : click("calibrate_thermal_0");
    for (int start = 0; start < 2; ++start) {
      settle();
      EXPECT_EQ(window->session().playback()->rig().cameras.at(0).modality, Modality::kVisual);
      EXPECT_FALSE(find<QCheckBox>("calibrate_thermal_0")->isChecked());
      restart();
    }
    settle();
  }
}

TEST_F(ProjectFaults, ALogsNotesStandInTheStatusBarAndNotAmongTheWarnings) {
  EXPECT_FALSE(find("log_notes")->isVisible());
  open(scratch.write("1.bin", dataFlashFlight()));
  EXPECT_THAT(window->session().warnings(), ::testing::IsEmpty());
  click("log_notes");
  auto* box = find<QMessageBox>("log_notes_box");
  EXPECT_THAT(box->text().toStdString(), HasSubstr("GPS1_DELAY_MS (120 ms)"));
  box->accept();
}

TEST_F(ProjectFaults, AnImagePastTheLimitCannotBeTyped) {
  newRig("A stereo pair");
  type("camera_width", "16384");
  type("camera_height", "16384");
  EXPECT_EQ(rig().cameras.at(0).width, 16384);
  EXPECT_LT(rig().cameras[0].height, 4096);
}

TEST_F(ProjectFaults, ALensWhoseCentreIsOutsideTheImageIsNotReady) {
  newRig("A stereo pair");
  type("lens_2", "960");
  EXPECT_THAT(textOf("rig_status"), HasSubstr("Not ready to fly: the centre of the lens of cam0"));
  EXPECT_EQ(markOf("cameras"), "To do");
}

}  // namespace
}  // namespace boresight::test
