#include "estimator/learned/attention_file.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/text/strings.h"
#include "estimator/learned/onnx_file.h"

namespace boresight {
namespace {

constexpr const char* kAttentionLayout =
    "LightGlue or LighterGlue as PyTorch exports it to ONNX: the inputs kpts0, kpts1 (1xNx2), "
    "desc0 and desc1 (1xNxD), and 32-bit tensors named like transformers.0.self_attn.Wqkv.bias";

/// The export keeps the names of biases but not those of weights, which are found through the
/// graph: a bias is added to a product, and that product's constant is its weight.
class AttentionReader {
 public:
  explicit AttentionReader(const std::filesystem::path& path) : file_(path, kAttentionLayout) {}

  [[nodiscard]] AttentionWeights read() const {
    AttentionWeights weights;
    const Eigen::Index size =
        std::ssize(file_.floatsOf(named("transformers.0.self_attn.out_proj.bias")));
    if (findNamed("input_proj.bias") != nullptr) weights.input = linear("input_proj", size, 0);
    weights.frequencies =
        weightOf(findProduct([&](const onnx::NodeProto& node) {
                   const onnx::TensorProto* tensor = file_.findTensor(node.input(1));
                   return tensor != nullptr && tensor->dims_size() == 2 && tensor->dims(0) == 2;
                 }),
                 "the encoding of positions");
    if (size == 0 || size % (2 * weights.frequencies.rows()) != 0)
      file_.refuse("its encoding of positions does not fit its layers");
    for (int number = 0;
         findNamed(fmt::format("transformers.{}.self_attn.out_proj.bias", number)) != nullptr;
         ++number) {
      const std::string self = fmt::format("transformers.{}.self_attn.", number);
      const std::string cross = fmt::format("transformers.{}.cross_attn.", number);
      weights.layers.push_back({linear(self + "Wqkv", 3 * size, size),
                                update(self, "out_proj", size), linear(cross + "to_qk", size, size),
                                linear(cross + "to_v", size, size), update(cross, "to_out", size)});
    }
    const std::string last = fmt::format("log_assignment.{}.", weights.layers.size() - 1);
    weights.similarity = linear(last + "final_proj", size, size);
    weights.matchability = linear(last + "matchability", 1, size);
    return weights;
  }

 private:
  [[nodiscard]] const onnx::TensorProto* findNamed(const std::string& ending) const {
    for (const onnx::TensorProto& tensor : file_.graph().initializer()) {
      if (tensor.name().ends_with(ending)) return &tensor;
    }
    return nullptr;
  }

  [[nodiscard]] const onnx::TensorProto& named(const std::string& ending) const {
    const onnx::TensorProto* tensor = findNamed(ending);
    if (tensor == nullptr) file_.refuse("it has no tensor " + ending);
    return *tensor;
  }

  [[nodiscard]] Eigen::VectorXf vector(const std::string& name, Eigen::Index size) const {
    const std::vector<float> values = file_.floatsOf(named(name));
    if (std::ssize(values) != size)
      file_.refuse(fmt::format("its {} has {} values, not {}", name, values.size(), size));
    return Eigen::Map<const Eigen::VectorXf>(values.data(), size);
  }

  template <typename Predicate>
  [[nodiscard]] const onnx::NodeProto* findProduct(const Predicate& wanted) const {
    for (const onnx::NodeProto& node : file_.graph().node()) {
      if (node.op_type() == "MatMul" && node.input_size() == 2 && wanted(node)) return &node;
    }
    return nullptr;
  }

  [[nodiscard]] Eigen::MatrixXf weightOf(const onnx::NodeProto* product,
                                         const std::string& what) const {
    const onnx::TensorProto* tensor =
        product != nullptr ? file_.findTensor(product->input(1)) : nullptr;
    if (tensor == nullptr || tensor->dims_size() != 2 || tensor->dims(0) == 0 ||
        tensor->dims(1) == 0)
      file_.refuse("it has no weights for " + what);
    // ONNX stores it row-major as input x output, which is column-major as output x input.
    return Eigen::Map<const Eigen::MatrixXf>(file_.floatsOf(*tensor).data(), tensor->dims(1),
                                             tensor->dims(0));
  }

  /// Reads a linear layer and checks its size. Zero `inputs` accepts any number.
  [[nodiscard]] LinearLayer linear(const std::string& name, Eigen::Index outputs,
                                   Eigen::Index inputs) const {
    const auto reads = [](const onnx::NodeProto& node, const std::string& value) {
      return std::ranges::count(node.input(), value) > 0;
    };
    const auto& nodes = file_.graph().node();
    const std::string& bias = named(name + ".bias").name();
    const auto sum = std::ranges::find_if(nodes, [&](const onnx::NodeProto& node) {
      return node.op_type() == "Add" && reads(node, bias);
    });
    LinearLayer layer{weightOf(findProduct([&](const onnx::NodeProto& node) {
                                 return sum != nodes.end() && reads(*sum, node.output(0));
                               }),
                               name),
                      vector(name + ".bias", outputs)};
    if (layer.weights.rows() != outputs || (inputs > 0 && layer.weights.cols() != inputs))
      file_.refuse(fmt::format("the weights of {} are {}x{}", name, layer.weights.cols(),
                               layer.weights.rows()));
    return layer;
  }

  [[nodiscard]] AttentionUpdate update(const std::string& block, const std::string& merge,
                                       Eigen::Index size) const {
    return {linear(block + merge, size, size), linear(block + "ffn.0", 2 * size, 2 * size),
            vector(block + "ffn.1.weight", 2 * size), vector(block + "ffn.1.bias", 2 * size),
            linear(block + "ffn.3", size, 2 * size)};
  }

  OnnxFile file_;
};

}  // namespace

AttentionWeights readAttentionWeights(const std::filesystem::path& file) {
  return AttentionReader(file).read();
}

}  // namespace boresight
