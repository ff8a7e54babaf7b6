#pragma once

#include <filesystem>
#include <string>

#include <onnx/onnx_pb.h>

namespace boresight {

/// A validated ONNX model: it parses, every node's inputs exist, and its tensors have their stated
/// sizes. OpenCV's importer checks none of that.
class OnnxFile {
 public:
  /// `expected` says what the file should be, and ends every Error about it.
  OnnxFile(std::filesystem::path file, std::string expected);

  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  [[nodiscard]] const onnx::GraphProto& graph() const { return model_.graph(); }
  /// Null if there is none of that name.
  [[nodiscard]] const onnx::TensorProto* findTensor(const std::string& name) const;
  /// The graph's inputs, less those that are weights.
  [[nodiscard]] std::vector<const onnx::ValueInfoProto*> inputs() const;
  /// Refuses a tensor of another type, or with a value that is not finite.
  [[nodiscard]] std::vector<float> floatsOf(const onnx::TensorProto& tensor) const;

  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  void checkTensor(const onnx::TensorProto& tensor) const;
  void checkNodes() const;

  std::filesystem::path file_;
  std::string expected_;
  std::string bytes_;
  onnx::ModelProto model_;
};

}  // namespace boresight
