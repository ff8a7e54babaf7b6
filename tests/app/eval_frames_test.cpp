// What `eval` makes of a path that is another sensor's than the reference's.
#include "io/log/trajectory_file.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

TEST(Eval, ACamerasPathAgainstTheImusTruthIsWarnedOfAndCanBeScored) {
  Scratch scratch;
  const std::shared_ptr<const Log> log = openLog("sim:stereo");
  std::string text;
  for (StampedPose pose : log->readGroundTruth(-kMaxTime, kMaxTime)) {
    pose.world_from_body = pose.world_from_body * log->index().rig.cameras.at(1).body_from_camera;
    text += formatPoseRow(pose, TrajectoryFormat::kTum);
  }
  const std::string path = scratch.write("camera.tum", text);
  const nlohmann::json mistaken = program({"eval", path, "sim:stereo", "--json"}).json();
  EXPECT_EQ(mistaken["notices"][0]["kind"], "other_frame");
  EXPECT_GT(mistaken["ate_rmse_m"], 0.01);

  const nlohmann::json told =
      program({"eval", path, "sim:stereo", "--camera", "cam1", "--json"}).json();
  EXPECT_TRUE(told["notices"].empty());
  EXPECT_LT(told["ate_rmse_m"], 1e-5);
  EXPECT_THAT(program({"eval", path, path, "--camera", "cam1"}).err, HasSubstr("calibrated log"));
}

}  // namespace
}  // namespace boresight::test
