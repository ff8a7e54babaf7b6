#include <QComboBox>
#include <QListWidget>
#include <QMenu>

#include <fmt/core.h>

#include "core/baro/model.h"
#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

class ThermalWindowTest : public WindowTest {
 protected:
  void openThermalFlight() {
    drop(record(smallScenario("thermal-flight", 9.0)));
    waitFor([&] { return window->player().playing(); });
    press(Qt::Key_Space);
  }

  void choosePreset() {
    window->findChild<QAction*>("preset_thermal-flight")->trigger();
    settle();
  }
};

TEST_F(ThermalWindowTest, TheFilterFollowsItsSettingsIsProposedAndIsExported) {
  openThermalFlight();
  chooseTab("replay_views", "IMU filter");
  settle();
  EXPECT_EQ(textOf("filter_figure_1"), "0.0 ms");
  click("filter_propose");
  settle();
  EXPECT_THAT(textOf("filter_message"), HasSubstr("Vibration at 1"));
  const QImage proposed = find("filter_chart_0")->grab().toImage();

  type("prefilter.order", "1");
  type("prefilter.cutoff_hz", "50");
  type("prefilter.stop_band_db", "19.1015");
  type("prefilter.output_rate_hz", "120");
  settle();
  EXPECT_EQ(textOf("filter_figure_0"), "5.61 Hz");
  EXPECT_EQ(textOf("filter_figure_1"), "28.4 ms");
  EXPECT_NE(find("filter_chart_0")->grab().toImage(), proposed);
  chooseInNextDialog(scratch / "imu_filter.h");
  click("filter_export");
  EXPECT_THAT(readText(scratch / "imu_filter.h"),
              AllOf(HasSubstr("-9.7104"), HasSubstr("IMU_FILTER_DECIMATION 10")));

  type("prefilter.cutoff_hz", "700");
  settle();
  EXPECT_THAT(textOf("filter_message"), HasSubstr("Nyquist"));
  EXPECT_FALSE(find("filter_export")->isEnabled());
  EXPECT_THAT(window->session().warnings().join(' ').toStdString(),
              HasSubstr("runs without the IMU filter"));
  click("undo");
  settle();
  // Without the preset, this short flight starts only after take-off.
  ASSERT_EQ(window->session().warnings().size(), 1);
  EXPECT_THAT(window->session().warnings().front().toStdString(), HasSubstr("frames have a pose"));
}

TEST_F(ThermalWindowTest, TheThermalViewAndTheEkfFollowTheirSettings) {
  openThermalFlight();
  choosePreset();
  press(Qt::Key_End);
  chooseTab("replay_views", "Thermal");
  settle();
  const auto picture = [&](const char* view) { return find(view)->grab().toImage(); };
  const QImage raw = picture("thermal_raw");
  const QImage enhanced = picture("thermal_enhanced");
  type("thermal.clip_limit", "1");
  settle();
  EXPECT_EQ(picture("thermal_raw"), raw);
  EXPECT_NE(picture("thermal_enhanced"), enhanced);
  QTest::keyClick(find("thermal_palette"), Qt::Key_Down);
  settle();
  EXPECT_NE(picture("thermal_raw"), raw);
  type("gates.descriptor_bits", "8");
  settle();
  EXPECT_THAT(textOf("thermal_gates"), HasSubstr("descriptor"));
  click("undo");
  settle();

  const std::shared_ptr<const Analysis> before = window->session().analysis();
  EXPECT_EQ(std::ranges::count(before->events.all(), EventKind::kFlatField, &Event::kind), 1);
  EXPECT_THAT(textOf("score_details"), HasSubstr("EKF: ATE"));
  type("param_search", "ekf");
  type("ekf.blend_s", "0");
  settle();
  const std::shared_ptr<const Analysis> after = window->session().analysis();
  EXPECT_GT(after->largest_output_step_m, 10.0 * before->largest_output_step_m);
  EXPECT_EQ(exactly(after->estimate), exactly(before->estimate));
}

TEST_F(ThermalWindowTest, TheRigPageMountsTheRangeFinderAndTheImu) {
  drop(record(smallScenario("mono", 0.5)));
  settle();
  click("page_rig");
  for (int i = 0; i < 6; ++i) QTest::keyClick(find("range_beam"), Qt::Key_Down);
  QTest::keyClick(find("imu_airframe"), Qt::Key_Down);
  const Rig& rig = window->session().document().rig();
  EXPECT_LT(
      (rig.body_from_range_finder.value().rotation * Vector3d::UnitZ() + Vector3d::UnitZ()).norm(),
      1e-9);
  EXPECT_EQ(find<QComboBox>("imu_airframe")->currentText(), "x forward, y down");
  EXPECT_LT(
      (rig.imu.value().airframe_from_imu.value() * Vector3d(1, 2, 0) - Vector3d(1, 0, 2)).norm(),
      1e-9);
  settle();
}

TEST_F(ThermalWindowTest, ABarometerModelIsTrainedUsedAndExported) {
  std::vector<std::string> logs;
  for (int seed = 1; seed <= 3; ++seed) {
    Scenario scenario = makeScenario(fmt::format("baro-sweeps:{}", seed));
    scenario.duration_s = 150.0;
    writeEurocLog(*simulate(scenario), logs.emplace_back(scratch / fmt::format("flight{}", seed)),
                  Executor(0));
  }
  click("page_calibrate");
  chooseTab("calibrate_steps", "Baro");
  settle();
  drop(logs);
  EXPECT_EQ(find<QListWidget>("baro_flights")->count(), 3);
  click("calibrate_start");
  waitFor([&] { return textOf("calibrate_stage").starts_with("Training"); });
  click("calibrate_start");
  EXPECT_FALSE(find("calibrate_stage")->isVisible());
  click("calibrate_start");
  settle();
  EXPECT_THAT(textOf("calibrate_verdict"), HasSubstr("use the Polynomial model (simulated)"));
  click("calibrate_apply");
  EXPECT_TRUE(window->session().document().params().baro.enabled);
  EXPECT_TRUE(window->session().project().params.baro_model);

  click("page_export");
  click("format_px4");
  type("export_folder", scratch / "px4");
  settle();
  click("export_write");
  EXPECT_THAT(readText(scratch / "px4/barometer.params"), HasSubstr("EKF2_PCOEF_XP\t-0."));

  drop(BORESIGHT_SOURCE_DIR "/tests/fixtures/baro-model-v1.yaml");
  settle();
  EXPECT_EQ(window->session().document().params().baro_model->kind, BaroModelKind::kGru);
}

}  // namespace
}  // namespace boresight::test
