#include "io/exchange/kalibr.h"

#include "core/params/params.h"
#include "io/open/import_rig.h"
#include "io/sim/scenario.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

constexpr const char* kChain = R"(cam0:
  T_cam_imu: [[0, -1, 0, 0.1], [0, 0, -1, 0], [1, 0, 0, 0], [0, 0, 0, 1]]
  timeshift_cam_imu: 0.004
  camera_model: ds
  intrinsics: [-0.2, 0.6, 300, 301, 320, 240]
  distortion_model: none
  distortion_coeffs: []
  resolution: [640, 480]
cam1:
  T_cn_cnm1: [[1, 0, 0, -0.11], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
  camera_model: pinhole
  intrinsics: [400, 401, 320, 240]
  distortion_model: equidistant
  distortion_coeffs: [0.01, 0.02, 0, 0]
  resolution: [640, 480]
)";

Rig importText(const std::string& text, Findings& notices) {
  Scratch scratch;
  return importRig(scratch.write("camchain.yaml", text), notices);
}

TEST(Kalibr, TransformsAndParametersPointTheRightWay) {
  Findings notices;
  const Rig rig = importText(kChain, notices);
  EXPECT_TRUE((rig.cameras[0].body_from_camera * Vector3d::UnitZ()).isApprox(Vector3d(1, 0.1, 0)));
  EXPECT_TRUE(rig.cameras[1].body_from_camera.translation.isApprox(Vector3d(0, -0.01, 0)));
  EXPECT_EQ(rig.cameras[0].lens.value().parameters(),
            (std::vector<double>{300, 301, 320, 240, -0.2, 0.6}));
  EXPECT_EQ(rig.cameras[0].time_offset, 4 * kMillisecond);
  EXPECT_EQ(rig.cameras[1].lens.value().model(), LensModel::kKb4);
}

TEST(Kalibr, EveryLensItHasReadsBack) {
  Random random(11);
  Rig rig = makeScenario("blackout").rig;
  for (const LensModel model : {LensModel::kRadtan, LensModel::kKb4, LensModel::kDs,
                                LensModel::kEucm, LensModel::kOmni, LensModel::kFov}) {
    std::vector<double> parameters{400, 401, 320, 240};
    while (parameters.size() < lensParameterNames(model).size())
      parameters.push_back(random.uniform(0.01, 0.05));
    rig.cameras[1].lens = Lens(model, parameters);
    rig.cameras[1].body_from_camera = randomPose(random);
    Findings notices;
    const Camera back =
        importText(prepareExport(rig, {}, ExportFormat::kKalibr).files.at(0).text, notices)
            .cameras.at(1);
    EXPECT_TRUE(notices.empty());
    EXPECT_EQ(back.lens.value().model(), model);
    EXPECT_EQ(back.lens.value().parameters(), parameters);
    EXPECT_LT(distance(back.body_from_camera, rig.cameras[1].body_from_camera), 1e-12);
    EXPECT_EQ(importText(formatKalibrImu(rig), notices).imu.value().noise.gyro_walk,
              rig.imu.value().noise.gyro_walk);
  }
}

TEST(Kalibr, FaultsAreNamed) {
  Findings notices;
  const auto fault = [&](const std::string& from, const std::string& to) {
    return errorOf([&] { importText(replaced(kChain, from, to), notices); });
  };
  EXPECT_THAT(fault("[0, -1, 0, 0.1]", "[0, 1, 0, 0.1]"),
              HasSubstr("camchain.yaml:2: T_cam_imu is not a rigid transform"));
  EXPECT_THAT(fault("cam1:", "cam2:"), HasSubstr("cam1 is not"));
  EXPECT_THAT(fault("0.01, 0.02, 0, 0", "0.01"), HasSubstr("camchain.yaml:14:"));
  EXPECT_EQ(
      fault("cam1:\n",
            "cam1:\n  T_cam_imu: [[0, -1, 0, 0.1], [0, 0, -1, 0], [1, 0, 0, 0], [0, 0, 0, 1]]\n"),
      "");
  EXPECT_THAT(notices.at(0).text(), HasSubstr("110.0 mm"));
}

TEST(Kalibr, AnImusScaleAndMisalignmentAreUndone) {
  Findings notices;
  const Rig rig = importText(R"(imu0:
  update_rate: 200.0
  gyroscope_noise_density: 1.0e-4
  gyroscope_random_walk: 1.0e-5
  accelerometer_noise_density: 1.0e-3
  accelerometer_random_walk: 1.0e-3
  accelerometers: {M: [[2, 0, 0], [0, 1, 0], [0, 0, 1]]}
  gyroscopes: {M: [[2, 0, 0], [0, 1, 0], [0, 0, 1]], C_gyro_i: [[0, -1, 0], [1, 0, 0], [0, 0, 1]]}
)",
                             notices);
  const ImuSample sample =
      rig.imu.value().correction.value()({0, {-2.0, 0.0, 0.0}, {2.0, 0.0, 0.0}});
  EXPECT_TRUE(sample.gyro.isApprox(Vector3d::UnitY()) && sample.accel.isApprox(Vector3d::UnitX()));
}

}  // namespace
}  // namespace boresight::test
