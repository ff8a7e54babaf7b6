#include <fmt/core.h>

#include "io/open/open_log.h"
#include "tests/support/files.h"

namespace boresight::test {
namespace {

TEST(KittiLog, ASequenceHasItsTimesCalibrationAndPoses) {
  Scratch scratch;
  for (const int frame : {0, 2}) {
    for (const int camera : {0, 1})
      scratch.write(fmt::format("sequences/07/image_{}/{:06}.pgm", camera, frame),
                    "P5 20 16 255\n" + std::string(320, static_cast<char>(frame + 1)));
  }
  scratch.write("sequences/07/times.txt",
                "\xEF\xBB\xBF"
                "0,0\r\n1,04e-1\r\n\r\n0,207\r\n");
  scratch.write("sequences/07/calib.txt",
                "P0: 30 0 9 0 0 30 8 0 0 0 1 0\nP1: 30 0 9 -15 0 30 8 0 0 0 1 0\n");
  scratch.write("poses/07.txt",
                "1 0 0 0 0 1 0 0 0 0 1 0\n1 0 0 0 0 1 0 0 0 0 1 1\n1 0 0 0 0 1 0 0 0 0 1 2.5\n");
  const std::shared_ptr<const Log> log = openLog(scratch / "sequences/07/");
  EXPECT_EQ(log->index().cameras.at(1).times, (std::vector<Nanoseconds>{0, 207 * kMillisecond}));
  EXPECT_EQ(log->readImage(1, 1).pixels.at(0), 3);
  EXPECT_TRUE(
      log->index().rig.cameras.at(1).body_from_camera.translation.isApprox(Vector3d(0.5, 0, 0)));
  EXPECT_EQ(log->readGroundTruth(200 * kMillisecond, kSecond).at(0).world_from_body.translation.z(),
            2.5);
  scratch.write("sequences/07/times.txt", "0.0\n0.1\n0.1\n");
  EXPECT_THAT(errorOf([&] { std::ignore = openLog(scratch / "sequences/07"); }),
              HasSubstr("times.txt:3"));
}

TEST(KittiLog, TheRealClipOpens) {
  SKIP_WITHOUT_REAL_DATA();
  const std::shared_ptr<const Log> log = openLog(realData("logs/kitti-stereo"));
  EXPECT_NEAR(log->index().rig.cameras.at(1).body_from_camera.translation.x(), 0.537, 1e-3);
  EXPECT_EQ(log->readGroundTruth(0, kMaxTime).size(), 51);
  EXPECT_TRUE(log->index().notices.empty());
}

}  // namespace
}  // namespace boresight::test
