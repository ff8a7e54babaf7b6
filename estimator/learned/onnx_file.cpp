#include "estimator/learned/onnx_file.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/text/files.h"
#include "core/text/strings.h"

namespace boresight {

OnnxFile::OnnxFile(std::filesystem::path file, std::string expected)
    : file_(std::move(file)), expected_(std::move(expected)) {
  constexpr std::uintmax_t kLargestModel = 1U << 30U;
  if (std::error_code error; !is_regular_file(file_, error))
    refuse(isThere(file_) ? "it is not a file" : "no such file");
  bytes_ = readBytes(file_, kLargestModel);
  if (bytes_.starts_with("version https://git-lfs"))
    refuse("it is a Git LFS pointer, and the model itself was not downloaded");
  if (bytes_.starts_with("PK") || bytes_.starts_with("\x80\x02"))
    refuse("it is an archive or a PyTorch checkpoint, not ONNX");
  if (!model_.ParseFromString(bytes_) || graph().node().empty() || graph().output().empty())
    refuse("it is not an ONNX model, or is damaged or cut short");
  for (const onnx::TensorProto& tensor : graph().initializer()) checkTensor(tensor);
  checkNodes();
}

void OnnxFile::refuse(const std::string& cause) const {
  throw Error(inFile(file_), cause, "Expected is " + expected_);
}

void OnnxFile::checkTensor(const onnx::TensorProto& tensor) const {
  if (tensor.data_location() == onnx::TensorProto::EXTERNAL)
    refuse("its weights are in another file, and must be exported into this one");
  double count = 1.0;
  for (const std::int64_t side : tensor.dims()) count *= side < 0 ? NAN : static_cast<double>(side);
  const auto holds = [&](int listed, double size) {
    return tensor.raw_data().empty()
               ? listed == count
               : static_cast<double>(tensor.raw_data().size()) == size * count;
  };
  const bool floats = tensor.data_type() == onnx::TensorProto::FLOAT;
  if ((floats && !holds(tensor.float_data_size(), sizeof(float))) ||
      (tensor.data_type() == onnx::TensorProto::INT64 &&
       !holds(tensor.int64_data_size(), sizeof(std::int64_t))))
    refuse(fmt::format("it is damaged: the tensor {} is not of its stated size",
                       excerpt(tensor.name())));
}

void OnnxFile::checkNodes() const {
  std::set<std::string> known{""};
  for (const onnx::TensorProto& tensor : graph().initializer()) known.insert(tensor.name());
  for (const onnx::ValueInfoProto& input : graph().input()) known.insert(input.name());
  const auto require = [&](const std::string& name) {
    if (!known.contains(name)) refuse("it is damaged: nothing makes the value " + excerpt(name));
  };
  for (const onnx::NodeProto& node : graph().node()) {
    std::ranges::for_each(node.input(), require);
    if (node.output().empty() || (node.input().empty() && node.op_type() != "Constant"))
      refuse(fmt::format("it is damaged: a node {} is not connected", excerpt(node.op_type())));
    known.insert(node.output().begin(), node.output().end());
    for (const onnx::AttributeProto& attribute : node.attribute()) {
      if (attribute.has_t()) checkTensor(attribute.t());
      const bool divides = attribute.name() == "strides" || attribute.name() == "dilations" ||
                           attribute.name() == "kernel_shape";
      if ((divides && std::ranges::any_of(attribute.ints(), [](auto step) { return step < 1; })) ||
          (attribute.name() == "group" && attribute.i() < 1))
        refuse("it is damaged: a node has an impossible " + attribute.name());
    }
  }
  for (const onnx::ValueInfoProto& output : graph().output()) require(output.name());
}

const onnx::TensorProto* OnnxFile::findTensor(const std::string& name) const {
  const auto found = std::ranges::find(graph().initializer(), name, &onnx::TensorProto::name);
  return found == graph().initializer().end() ? nullptr : &*found;
}

std::vector<const onnx::ValueInfoProto*> OnnxFile::inputs() const {
  std::vector<const onnx::ValueInfoProto*> result;
  for (const onnx::ValueInfoProto& input : graph().input()) {
    if (findTensor(input.name()) == nullptr) result.push_back(&input);
  }
  return result;
}

std::vector<float> OnnxFile::floatsOf(const onnx::TensorProto& tensor) const {
  if (tensor.data_type() != onnx::TensorProto::FLOAT)
    refuse(fmt::format("the tensor {} is not of 32-bit floats", excerpt(tensor.name())));
  std::vector<float> values(tensor.float_data().begin(), tensor.float_data().end());
  if (!tensor.raw_data().empty()) {
    values.resize(tensor.raw_data().size() / sizeof(float));
    std::memcpy(values.data(), tensor.raw_data().data(), tensor.raw_data().size());
  }
  if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
    refuse(fmt::format("it is damaged: the tensor {} is not finite", excerpt(tensor.name())));
  return values;
}

}  // namespace boresight
