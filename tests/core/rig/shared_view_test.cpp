#include "core/rig/overlaps.h"
#include "core/rig/rig_edit.h"
#include "io/exchange/rig_templates.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

std::vector<std::string> linksOf(const std::string& name) {
  std::vector<std::string> links;
  for (const Overlap& link : computeOverlaps(rigFromTemplate(name)))
    links.push_back(link.parent + ">" + link.child);
  return links;
}

TEST(RigTemplates, EachCanFlyAndHasTheForestOfItsName) {
  for (const RigTemplate& entry : rigTemplates())
    EXPECT_FALSE(findFlightFault(rigFromTemplate(entry.name))) << entry.name;
  using ::testing::ElementsAre;
  EXPECT_THAT(linksOf("stereo"), ElementsAre("cam0>cam1"));
  EXPECT_THAT(linksOf("back-to-back"), ElementsAre("cam0>cam1", "cam2>cam3"));
  EXPECT_THAT(linksOf("pairs-45"), ElementsAre("cam0>cam1", "cam1>cam2", "cam2>cam3"));
  EXPECT_THAT(linksOf("thermal-visual"), ElementsAre());
}

TEST(SharedView, BoxesHoldWhatBothSeeThroughAnyLens) {
  Random random(22);
  Rig rig = rigFromTemplate("pairs-45");
  Camera& parent = rig.cameras[1];
  const Camera& child = rig.cameras[2];
  for (const auto& [model, coefficients] : std::vector<std::pair<LensModel, std::vector<double>>>{
           {LensModel::kRadtan, {-0.25, 0.06, 0, 0}},
           {LensModel::kRadtan8, {0.5, 0.1, 0, 0, 0, 0.8, 0.2, 0}},
           {LensModel::kKb4, {0.01, 0, 0, 0}},
           {LensModel::kDs, {-0.2, 0.6}},
           {LensModel::kEucm, {0.6, 1.0}},
           {LensModel::kOmni, {1.2, 0, 0, 0, 0}},
           {LensModel::kFov, {0.9}}}) {
    std::vector<double> parameters{330, 330, 320, 300};
    std::ranges::copy(coefficients, std::back_inserter(parameters));
    parent.lens = Lens(model, parameters);
    const Box box = computeOverlap(parent, child, {1.0, 20.0}).link.parent_box;
    Box truth;
    for (int i = 0; i < 60000; ++i) {
      const Vector3d point = randomVector(random, 3).normalized() / random.uniform(0.05, 1.0);
      const std::optional<Vector2d> pixel = parent.see(point);
      if (pixel && child.see(child.body_from_camera.inverse() * parent.body_from_camera * point)) {
        truth = truth.united({static_cast<int>(pixel->x()), static_cast<int>(pixel->y()), 1, 1});
      }
    }
    const Eigen::Array4i apart(box.x - truth.x, box.y - truth.y, box.right() - truth.right(),
                               box.bottom() - truth.bottom());
    EXPECT_LT(apart.abs().maxCoeff(), 20) << kLensModelNames[model];
  }
}

TEST(SharedView, EpipolarCurveOfARectifiedPairIsItsDisparity) {
  Rig rig = rigFromTemplate("stereo");
  for (Camera& camera : rig.cameras) camera.lens = plainLens(camera, LensModel::kRadtan);
  const std::vector<EpipolarPoint> curve =
      epipolarCurve(rig.cameras[0], {300, 100}, rig.cameras[1], {0.5, 50.0});
  ASSERT_GT(curve.size(), 10);
  for (const auto& [pixel, range_m] : curve) {
    const double depth_m = range_m / Vector3d(-22.0 / 400, -137.0 / 400, 1.0).norm();
    EXPECT_LT((pixel - Vector2d(300 - 400 * 0.12 / depth_m, 100)).norm(), 1e-6);
  }
}

TEST(SharedView, IdleLinksAreExplained) {
  const Box whole{0, 0, 640, 480};
  EXPECT_THAT(
      findDoubt(rigFromTemplate("back-to-back"), {"cam0", "cam2", whole, whole}).value().remedy,
      HasSubstr("Remove the link"));
  EXPECT_THAT(findDoubt(rigFromTemplate("pairs-45"), {"cam1", "cam2", {0, 0, 100, 600}, whole})
                  .value()
                  .cause,
              HasSubstr("cam2 sees nothing of the box in cam1"));
  EXPECT_THAT(
      findDoubt(rigFromTemplate("thermal-visual"), {"cam0", "cam1", whole, whole}).value().cause,
      HasSubstr("thermal"));
  EXPECT_FALSE(findDoubt(rigFromTemplate("stereo"), {"cam0", "cam1", whole, whole}));
}

TEST(RigEdit, AChainClosesAroundACameraThatIsRemoved) {
  Rig rig = rigFromTemplate("pairs-45");
  rig.overlaps = computeOverlaps(rig);
  removeCamera(rig, 1);
  EXPECT_EQ(rig.overlaps.value().back(), computeOverlap(rig.cameras[0], rig.cameras[1], {}).link);
}

TEST(RigEdit, KeepsTheOverlapsValid) {
  Rig rig = rigFromTemplate("pairs-45");
  rig.overlaps = computeOverlaps(rig);
  renameCamera(rig, 1, "cam4");
  EXPECT_THAT(errorOf([&] { renameCamera(rig, 0, "cam4"); }), HasSubstr("another camera"));
  resizeCamera(rig, 2, 320, 240);
  addCamera(rig);
  removeCamera(rig, 0);
  EXPECT_EQ(rig.cameraNames(), (std::vector<std::string>{"cam4", "cam2", "cam3", "cam5"}));
  ASSERT_EQ(rig.overlaps.value().size(), 3);
  for (const Overlap& link : rig.overlaps.value()) EXPECT_FALSE(findFault(rig, {}, link));
}

}  // namespace
}  // namespace boresight::test
