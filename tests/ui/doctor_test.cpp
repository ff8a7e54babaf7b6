#include <QPushButton>

#include "tests/ui/window_fixture.h"

namespace boresight::test {
namespace {

TEST_F(WindowTest, TheDoctorChecksAnOpenedLogAndItsFixGoesIntoTheRig) {
  const std::shared_ptr<const Playback> in_g =
      withImu(smallScenario("mono", 4.0), [](ImuSample& sample, double) {
        sample.accel /= kGravity;
        return true;
      });
  writeEurocLog(in_g->log(), scratch / "log", Executor(0));
  const std::string table = readText(scratch / "log/mav0/imu0/data.csv");
  drop(scratch / "log");
  settle();
  EXPECT_EQ(find<QPushButton>("doctor")->text(), "Doctor: 1 error");
  chooseTab("replay_views", "Auto-tune");
  EXPECT_THAT(textOf("search_doubt"), HasSubstr("Mend it first"));

  click("search_doctor");
  click("fix_accel_units");
  settle();
  EXPECT_EQ(find<QPushButton>("doctor")->text(), "Doctor: partly checked")
      << "the flight is too smooth to show a time offset";
  EXPECT_LT(window->session().analysis()->score.value().error_m, 0.1);
  EXPECT_EQ(readText(scratch / "log/mav0/imu0/data.csv"), table);

  EXPECT_FALSE(find("doctor_progress")->isVisible());
  EXPECT_GT(find<QProgressBar>("doctor_progress")->value(), 0);

  click("doctor_close");
  click("undo");
  settle();
  EXPECT_EQ(find<QPushButton>("doctor")->text(), "Doctor: 1 error");
}

}  // namespace
}  // namespace boresight::test
