#include <fmt/core.h>

#include "core/rig/rig_file.h"
#include "io/open/import_rig.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace boresight::test {
namespace {

Rig rigIn(const std::vector<std::filesystem::path>& files) {
  Findings notices;
  return importRigs(files, notices).value();
}

TEST(CalibrateImuCommand, GoesFromCornersAloneToARigThatKeepsItsCorrection) {
  const Scratch scratch;
  ASSERT_EQ(
      program({"simulate", "imu-thermal", "--corners", "0.1", "--out", scratch / "log"}).status, 0);
  EXPECT_THAT(program({"run", scratch / "log", "--out", scratch / "run"}).err,
              HasSubstr("corners but no images"));
  for (const char* sensor : {"cam0", "cam1", "imu0"})
    std::filesystem::remove(scratch / fmt::format("log/mav0/{}/sensor.yaml", sensor));
  EXPECT_THAT(program({"calibrate", "imu", scratch / "log", "--out", scratch / "imu"}).err,
              HasSubstr("cam0 has no lens"));
  EXPECT_THAT(program({"calibrate", "cameras", scratch / "log", "--out", scratch / "cameras"}).out,
              HasSubstr("is a guess"));

  const Outcome outcome =
      program({"calibrate", "imu", scratch / "log", "--rig", scratch / "cameras",
               "--imu-intrinsics", "--refine-lenses", "--out", scratch / "imu", "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("typical_noise"));
  EXPECT_NEAR(outcome.json()["cameras"][1]["time_offset_s"]["value"], -0.047, 2e-4);
  const Rig rig = rigIn({scratch / "imu"});
  EXPECT_FALSE(findFlightFault(rig));
  EXPECT_EQ(formatRig(rig), readText(scratch / "imu/rig.yaml"));
  const PerCameraValue<Provenance>& known = rig.cameras[1].provenance;
  EXPECT_EQ(known[CameraValue::kTimeOffset].deviation,
            outcome.json()["cameras"][1]["time_offset_s"]["deviation"].get<double>());
  for (const CameraValue value : kCameraValues) {
    EXPECT_EQ(known[value].source == ValueSource::kBoard && known[value].deviation.has_value(),
              value != CameraValue::kReadout);
  }
  EXPECT_EQ(rig.imu->correction->gyro_matrix(0, 1), outcome.json()["gyroscope_matrix"]["value"][1]);
  EXPECT_THAT(program({"export", "--rig", scratch / "imu", "--format", "kalibr", "--out",
                       scratch / "kalibr"})
                  .err,
              HasSubstr("misalignment"));
  EXPECT_TRUE(rigIn({scratch / "imu", scratch / "kalibr/imu.yaml"}).imu->correction);

  ASSERT_EQ(
      std::system(
          fmt::format("pdftotext '{}' '{}'", scratch / "imu/report.pdf", scratch / "text").c_str()),
      0);
  EXPECT_THAT(
      readText(scratch / "text"),
      AllOf(HasSubstr("(simulated)"), HasSubstr("Correlation"), HasSubstr("Reprojection error"),
            HasSubstr("predicted from"), HasSubstr("Every axis was excited")));
  // A recording in motion is none for the noise, and must leave the rig there as it is.
  EXPECT_EQ(program({"calibrate", "noise", scratch / "log", "--out", scratch / "imu"}).status, 1);
  EXPECT_EQ(formatRig(rig), readText(scratch / "imu/rig.yaml"));
}

TEST(CalibrateImuCommand, NamesATargetThatTheCornersDoNotFit) {
  Scratch scratch;
  ASSERT_EQ(program({"simulate", "imu-back-to-back", "--corners", "0.1", "--duration", "1", "--out",
                     scratch / "log"})
                .status,
            0);
  const std::string target = scratch.write(
      "t.yaml", replaced(readText(scratch / "log/mav0/target.yaml"), "tagRows: 6", "tagRows: 4"));
  EXPECT_THAT(
      program({"calibrate", "imu", scratch / "log", "--target", target, "--out", scratch / "out"})
          .err,
      HasSubstr("has only 0 to 95"));
}

TEST(CalibrateNoiseCommand, PutsTheMeasuredNoiseIntoTheRig) {
  const Scratch scratch;
  const Outcome outcome = program({"calibrate", "noise", "sim:imu-rest", "--to", "120", "--rig",
                                   "template:pairs-45", "--out", scratch.path(), "--json"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(outcome.json()["verdict"], "weak");
  const Rig rig = rigIn({scratch.path()});
  EXPECT_EQ(rig.cameras.size(), 4);
  EXPECT_EQ(rig.imu->noise.gyro, outcome.json()["measured"]["gyroscope_noise_density"]);
  EXPECT_NEAR(rig.imu->noise.gyro, 1.7e-4, 2e-5);
}

TEST(CalibrateImuCommand, AgreesWithKalibrOnEuroc) {
  SKIP_WITHOUT_REAL_DATA();
  const Scratch scratch;
  const std::filesystem::path log = realData("calibration/euroc-camera-imu");
  ASSERT_EQ(program({"calibrate", "imu", log, "--rig", log / "camchain.yaml", "--rig",
                     log / "imu.yaml", "--out", scratch.path()})
                .status,
            0);
  const Rig ours = rigIn({scratch.path()});
  const Rig kalibr = rigIn({log / "published/kalibr_imucam_chain.yaml"});
  for (std::size_t i = 0; i < 2; ++i) {
    const Pose error =
        kalibr.cameras[i].body_from_camera.inverse() * ours.cameras[i].body_from_camera;
    EXPECT_LT(error.translation.norm(), 0.008);
    EXPECT_LT(logRotation(error.rotation).norm(), 0.3 * kDegree);
  }
}

}  // namespace
}  // namespace boresight::test
