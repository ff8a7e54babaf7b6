#include "estimator/learned/dnn_keypoints.h"

#include <algorithm>
#include <mutex>

#include <fmt/format.h>
#include <opencv2/core/utils/logger.hpp>
#include <opencv2/dnn.hpp>
#include <opencv2/imgproc.hpp>

#include "core/base/names.h"
#include "core/text/strings.h"
#include "estimator/learned/dense_output.h"
#include "estimator/learned/onnx_file.h"
#include "estimator/learned/tiling.h"

namespace boresight {
namespace {

/// A dynamic input size is rounded up to a multiple of kSizeStepPx, and limited to kLargestOpenPx.
constexpr int kSizeStepPx = 32;
constexpr int kLargestOpenPx = 1280;
constexpr int kLargestFixedPx = 4096;

/// The image scaled to the range 0 to 1, and resized to the tiling's size.
cv::Mat1f greyOf(const Image& image, const Tiling& tiling) {
  const GreyRange range = greyRange(image);
  cv::Mat1f grey(image.height, image.width);
  std::ranges::transform(image.pixels, grey[0], [&](std::uint16_t value) {
    return std::clamp((static_cast<float>(value) - range.black) / (range.white - range.black), 0.0F,
                      1.0F);
  });
  if (tiling.width == image.width && tiling.height == image.height) return grey;
  cv::Mat1f smaller;
  cv::resize(grey, smaller, {tiling.width, tiling.height}, 0.0, 0.0, cv::INTER_AREA);
  return smaller;
}

std::string shapesOf(std::span<const cv::Mat> blobs) {
  std::vector<std::string> shapes;
  for (const cv::Mat& blob : blobs)
    shapes.push_back(fmt::format("{}", fmt::join(blob.size.p, blob.size.p + blob.dims, "x")));
  return joinNames(shapes);
}

}  // namespace

/// A pool of networks. A cv::dnn::Net holds its own outputs, so each thread needs its own.
class DnnKeypoints::Nets {
 public:
  explicit Nets(const std::filesystem::path& path) : file_(path, kKeypointLayouts) {
    // The callers run cameras side by side, and report errors themselves.
    [[maybe_unused]] static const bool kQuietAndSerial =
        (cv::setNumThreads(0),
         cv::utils::logging::setLogLevel(cv::utils::logging::LOG_LEVEL_SILENT), true);
    const std::vector<const onnx::ValueInfoProto*> inputs = file_.inputs();
    if (inputs.size() != 1) file_.refuse(fmt::format("it has {} inputs", inputs.size()));
    const onnx::TensorShapeProto& shape = inputs.front()->type().tensor_type().shape();
    if (shape.dim_size() != 4)
      file_.refuse(fmt::format("its input has {} dimensions", shape.dim_size()));
    const auto side = [&](int axis) {
      const std::int64_t stated = shape.dim(axis).dim_value();
      if (stated > kLargestFixedPx) file_.refuse(fmt::format("its input has a side of {}", stated));
      return static_cast<int>(std::max<std::int64_t>(stated, 0));
    };
    channels_ = std::max(side(1), 1);
    fixed_ = {side(3), side(2)};
    if (channels_ != 1 && channels_ != 3)
      file_.refuse(fmt::format("its input has {} channels", channels_));
    for (const onnx::ValueInfoProto& output : file_.graph().output())
      outputs_.push_back(output.name());
  }

  [[nodiscard]] Box inputFor(const Box& image) const {
    const auto side = [](int fixed, int wanted) {
      return fixed > 0
                 ? fixed
                 : std::min(kLargestOpenPx, (wanted + kSizeStepPx - 1) / kSizeStepPx * kSizeStepPx);
    };
    return {0, 0, side(fixed_.width, image.width), side(fixed_.height, image.height)};
  }

  /// The output lasts only as long as the call to `use`.
  void run(const cv::Mat1f& grey, const std::function<void(const DenseOutput&)>& use) {
    try {
      cv::dnn::Net net = borrow();
      cv::Mat blob({1, channels_, grey.rows, grey.cols}, CV_32F);
      for (int channel = 0; channel < channels_; ++channel)
        grey.copyTo(cv::Mat(grey.size(), CV_32F, blob.ptr(0, channel)));
      net.setInput(blob);
      std::vector<cv::Mat> blobs;
      net.forward(blobs, outputs_);
      const std::optional<DenseOutput> output = DenseOutput::read(blobs, grey.size());
      if (!output)
        file_.refuse(fmt::format("for an input of 1x{}x{}x{}, its outputs are {}", channels_,
                                 grey.rows, grey.cols, shapesOf(blobs)));
      use(*output);
      const std::scoped_lock lock(mutex_);
      idle_.push_back(net);
    } catch (const cv::Exception& error) {
      file_.refuse("OpenCV cannot run it: " + excerpt(error.err));
    }
  }

  [[nodiscard]] const OnnxFile& file() const { return file_; }

 private:
  cv::dnn::Net borrow() {
    const std::scoped_lock lock(mutex_);
    if (idle_.empty()) return cv::dnn::readNetFromONNX(file_.bytes().data(), file_.bytes().size());
    const cv::dnn::Net net = idle_.back();
    idle_.pop_back();
    return net;
  }

  OnnxFile file_;
  int channels_ = 1;
  cv::Size fixed_;  ///< Zero where the size is dynamic.
  std::vector<std::string> outputs_;
  std::mutex mutex_;
  std::vector<cv::dnn::Net> idle_;
};

DnnKeypoints::DnnKeypoints(const std::filesystem::path& file)
    : nets_(std::make_unique<Nets>(file)) {
  const Box input = nets_->inputFor({0, 0, 128, 96});
  cv::Mat1f noise(input.height, input.width);
  cv::RNG(1).fill(noise, cv::RNG::UNIFORM, 0.0, 1.0);
  nets_->run(noise, [this](const DenseOutput& output) {
    if (!output.finite()) nets_->file().refuse("it is damaged: its outputs are not finite");
    embedding_size_ = output.embeddingSize();
  });
}

DnnKeypoints::~DnnKeypoints() = default;

std::vector<Keypoint> DnnKeypoints::find(const Image& image, std::size_t most,
                                         float min_score) const {
  const Box whole{0, 0, image.width, image.height};
  const Tiling tiling = planTiles(whole, nets_->inputFor(whole));
  const cv::Mat1f grey = greyOf(image, tiling);
  const Eigen::Array2f scale = Eigen::Array2i(image.width, image.height).cast<float>() /
                               Eigen::Array2i(tiling.width, tiling.height).cast<float>();
  std::vector<Keypoint> keypoints;
  for (const Tiling::Tile& tile : tiling.tiles) {
    const Box& at = tile.input;
    const cv::Mat1f inside =
        grey(cv::Rect(at.x, at.y, at.width, at.height) & cv::Rect({}, grey.size()));
    cv::Mat1f input;
    cv::copyMakeBorder(inside, input, 0, at.height - inside.rows, 0, at.width - inside.cols,
                       cv::BORDER_REPLICATE | cv::BORDER_ISOLATED);
    nets_->run(input, [&](const DenseOutput& output) {
      const std::vector<ScoredPixel> peaks = output.peaks(
          {tile.kept.x - at.x, tile.kept.y - at.y, tile.kept.width, tile.kept.height}, min_score);
      const std::size_t quota = most * tile.kept.width * tile.kept.height / grey.total();
      for (const std::size_t i : spreadEvenly(peaks, {0, 0, inside.cols, inside.rows}, quota)) {
        const Eigen::Array2f cut =
            peaks[i].pixel.array() + Eigen::Array2i(at.x, at.y).cast<float>();
        keypoints.push_back({(cut + 0.5F) * scale - 0.5F,
                             output.coarseness() * scale.maxCoeff(),
                             {},
                             output.describeAt(peaks[i].pixel)});
      }
    });
  }
  return keypoints;
}

}  // namespace boresight
