#include "estimator/learned/networks.h"

#include "core/base/random.h"
#include "core/params/params_file.h"
#include "estimator/frontend/keypoint_matching.h"
#include "estimator/frontend/sinkhorn.h"
#include "estimator/learned/tiling.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/networks.h"

namespace boresight::test {
namespace {

Params withNetworks(const std::string& model, const std::string& matcher = {}) {
  Params params = loadParams("learned-vo");
  params.learned.model = model;
  params.learned.matcher = matcher;
  return loadNetworks(params);
}

std::string realModel(const std::string& name) { return realData("formats/models/" + name); }

TEST(Sinkhorn, BalancesRowsAndColumnsAndLeavesTheRestToTheDustbins) {
  // The first two rows want one column. The second has another choice, and the third has none.
  const Eigen::MatrixXf scores{{9, -9, -9, -9}, {9.5, 8, -9, -9}, {-9, -9, -9, -9}};
  const Eigen::MatrixXf plan = sinkhorn(scores.array().exp(), 200);
  EXPECT_TRUE(plan.rowwise().sum().isApprox(Eigen::Vector4f(1, 1, 1, 4), 1e-3F));
  EXPECT_TRUE(plan.colwise().sum().isApprox(Eigen::RowVector<float, 5>(1, 1, 1, 1, 3), 1e-2F));
  EXPECT_GT(plan(0, 0), 0.8F);
  EXPECT_GT(plan(1, 1), 0.8F);
  EXPECT_GT(plan(2, 4), 0.99F);
  // An optimal plan keeps the kernel's cross ratios.
  EXPECT_NEAR(std::log(plan(0, 0) * plan(1, 1) / (plan(0, 1) * plan(1, 0))), 9 + 8 + 9 - 9.5, 1e-3);
}

TEST(Tiling, SharesOutAnImageOfAnySize) {
  Random random(3);
  for (int trial = 0; trial < 500; ++trial) {
    const Box image{0, 0, static_cast<int>(random.uniform(16, 5000)),
                    static_cast<int>(random.uniform(16, 3000))};
    const Tiling tiling = planTiles(image, {0, 0, 640, 480});
    ASSERT_LE(tiling.tiles.size(), 4);
    ASSERT_LE(tiling.width, image.width);
    EXPECT_NEAR(1.0 * tiling.width / image.width, 1.0 * tiling.height / image.height,
                1.0 / std::min(image.width, image.height));
    int area = 0;
    for (const Tiling::Tile& tile : tiling.tiles) {
      ASSERT_TRUE(tile.input.contains(tile.kept));
      area += tile.kept.width * tile.kept.height;
    }
    ASSERT_EQ(area, tiling.width * tiling.height);
  }
}

TEST(KeypointNetwork, FindsEachDotOnceInEitherLayoutAtAnySize) {
  Scratch scratch;
  for (const auto& [layout, width, height] : {std::tuple(ToyLayout::kCells, 0, 0),
                                              {ToyLayout::kCells, 128, 96},
                                              {ToyLayout::kPixels, 0, 0},
                                              {ToyLayout::kPixels, 128, 96}}) {
    const Params params =
        withNetworks(scratch.write("toy.onnx", toyNetwork(layout, width, height)));
    for (const Box size : {Box{0, 0, 100, 70}, Box{0, 0, 231, 170}}) {
      Image image(size.width, size.height, 8);
      std::vector<Eigen::Vector2f> dots;
      for (int y = 9; y < size.height - 6; y += 17) {
        for (int x = 7; x < size.width - 6; x += 19) {
          image.row(y)[x] = 255;
          dots.emplace_back(x, y);
        }
      }
      std::vector<Eigen::Vector2f> found;
      for (const Keypoint& keypoint : params.keypoint_network->find(image, 1000, 0.3F)) {
        found.push_back(keypoint.pixel);
        EXPECT_NEAR(Eigen::Map<const Eigen::VectorXf>(keypoint.embedding.data(),
                                                      std::ssize(keypoint.embedding))
                        .norm(),
                    1.0, 1e-5);
      }
      EXPECT_THAT(found, ::testing::UnorderedElementsAreArray(dots)) << width << " " << size.width;
    }
  }
}

TEST(KeypointNetwork, ABadFileIsRefusedWithWhatWasExpected) {
  Scratch scratch;
  const std::string good = toyNetwork(ToyLayout::kCells, 64, 64);
  const auto refusal = [&](const std::string& bytes) {
    return errorOf([&] { withNetworks(scratch.write("net.onnx", bytes)); });
  };
  const auto says = [](const char* cause) {
    return AllOf(HasSubstr("net.onnx: "), HasSubstr(cause), HasSubstr("1x65x(H/8)x(W/8)"));
  };
  EXPECT_THAT(errorOf([&] { withNetworks(scratch / "net.onnx"); }), says("no such file"));
  EXPECT_THAT(errorOf([] { withNetworks(""); }),
              AllOf(HasSubstr("frontend.learned.model"), HasSubstr("ALIKE")));
  EXPECT_EQ(refusal(good), "");
  EXPECT_THAT(refusal(""), says("not an ONNX model"));
  EXPECT_THAT(refusal(good.substr(0, good.size() / 2)), says("cut short"));
  EXPECT_THAT(refusal("version https://git-lfs.github.com/spec/v1\n"), says("Git LFS"));
  EXPECT_THAT(refusal(toyNetwork(ToyLayout::kUnknown, 64, 64)),
              says("its outputs are 1x7x8x8, 1x64x8x8"));
  EXPECT_THAT(refusal(replaced(good, "semi.weight", "semi.height")),
              says("nothing makes the value"));
  EXPECT_THAT(refusal(replaced(good, "Conv", "Cone")), says("OpenCV cannot run it"));
  EXPECT_THAT(
      errorOf([&] { withNetworks(scratch.write("a.onnx", good), scratch.write("b.onnx", good)); }),
      AllOf(HasSubstr("b.onnx: it has no tensor"), HasSubstr("LightGlue")));
}

TEST(KeypointNetwork, SeededDamageIsRefusedOrHarmless) {
  Scratch scratch;
  const std::string good = toyNetwork(ToyLayout::kPixels, 32, 32);
  Random random(4);
  int refused = 0;
  for (int trial = 0; trial < 600; ++trial) {
    // The graph lies at the two ends, around the weights.
    std::string bytes = good;
    const std::size_t offset = random.bits() % 260;
    bytes[trial % 2 == 0 ? offset : bytes.size() - 1 - offset] = static_cast<char>(random.bits());
    const std::string error = errorOf([&] { withNetworks(scratch.write("net.onnx", bytes)); });
    if (error.empty()) continue;
    ++refused;
    EXPECT_THAT(error, HasSubstr("Expected is"));
  }
  EXPECT_GT(refused, 200);
}

TEST(RealNetworks, MatchAnImageWithItsShiftedCopy) {
  SKIP_WITHOUT_REAL_DATA();
  const Image whole = openLog(realData("logs/kitti-stereo"))->readImage(0, 0);
  // By whole cells: XFeat's keypoints cling to its grid, under ONNX Runtime too.
  const Eigen::Vector2f shift(24, 8);
  const auto crop = [&](const Eigen::Vector2i& corner) {
    Image part(600, 350, 8);
    for (int y = 0; y < part.height; ++y)
      std::copy_n(whole.row(y + corner.y()) + corner.x(), part.width, part.row(y));
    return part;
  };
  const Camera camera{
      .name = {}, .topic = {}, .width = 600, .height = 350, .lens = {}, .body_from_camera = {}};
  for (const auto& [model, matcher] :
       {std::pair(realModel("xfeat_480x640.onnx"), std::string()),
        {realModel("xfeat_480x640.onnx"), realModel("lighterglue_L3.onnx")},
        {realModel("alike_s_640x480.onnx"), ""}}) {
    const Params params = withNetworks(model, matcher);
    const std::vector<Keypoint> first = params.keypoint_network->find(crop({24, 8}), 300, 0.01F);
    const std::vector<Keypoint> second = params.keypoint_network->find(crop({0, 0}), 300, 0.01F);
    std::vector<KeypointQuery> queries;
    queries.reserve(first.size());
    for (const Keypoint& keypoint : first) queries.push_back({&keypoint, everyKeypoint(second)});
    const std::vector<const Keypoint*> partners =
        matchEmbeddings({queries, camera, second, camera}, params);
    int right = 0;
    int wrong = 0;
    for (std::size_t i = 0; i < first.size(); ++i) {
      if (partners[i] != nullptr)
        ++((partners[i]->pixel - first[i].pixel - shift).norm() < partners[i]->reachPx() ? right
                                                                                         : wrong);
    }
    EXPECT_GT(right, 150) << model << matcher;
    EXPECT_LT(wrong, right / 4) << model << matcher;
  }
}

TEST(RealNetworks, AMatcherForOtherDescriptorsAndOneInTheWrongPlaceAreRefused) {
  SKIP_WITHOUT_REAL_DATA();
  Scratch scratch;
  const std::string matcher = realModel("lighterglue_L3.onnx");
  EXPECT_THAT(errorOf([&] {
                withNetworks(scratch.write("toy.onnx", toyNetwork(ToyLayout::kPixels, 0, 0)),
                             matcher);
              }),
              HasSubstr("descriptors of 64 values, but those of toy.onnx have 25"));
  EXPECT_THAT(errorOf([&] { withNetworks(matcher); }), HasSubstr("it has 4 inputs"));
}

}  // namespace
}  // namespace boresight::test
