#include "tests/support/networks.h"

#include <array>
#include <functional>

#include <onnx/onnx_pb.h>

namespace boresight::test {
namespace {

void declareValue(onnx::ValueInfoProto& value, const std::string& name,
                  const std::array<int, 4>& sides) {
  value.set_name(name);
  onnx::TypeProto::Tensor& type = *value.mutable_type()->mutable_tensor_type();
  type.set_elem_type(onnx::TensorProto::FLOAT);
  for (const int side : sides) {
    onnx::TensorShapeProto::Dimension& dimension = *type.mutable_shape()->add_dim();
    if (side > 0) dimension.set_dim_value(side);
    if (side == 0) dimension.set_dim_param("open");
  }
}

/// An output that is one convolution of the image. `weight` takes a channel and a pixel's number.
void addConvolution(onnx::GraphProto& graph, const std::string& name, int channels, int side,
                    int stride, const std::function<float(int, int)>& weight) {
  onnx::TensorProto& tensor = *graph.add_initializer();
  tensor.set_name(name + ".weight");
  tensor.set_data_type(onnx::TensorProto::FLOAT);
  for (const int length : {channels, 1, side, side}) tensor.add_dims(length);
  for (int i = 0; i < channels * side * side; ++i)
    tensor.add_float_data(weight(i / (side * side), i % (side * side)));
  onnx::NodeProto& node = *graph.add_node();
  node.set_op_type("Conv");
  node.add_input("image");
  node.add_input(tensor.name());
  node.add_output(name);
  const auto repeat = [&](const char* key, int count, int value) {
    onnx::AttributeProto& attribute = *node.add_attribute();
    attribute.set_name(key);
    attribute.set_type(onnx::AttributeProto::INTS);
    for (int i = 0; i < count; ++i) attribute.add_ints(value);
  };
  repeat("kernel_shape", 2, side);
  repeat("strides", 2, stride);
  repeat("pads", 4, (side - stride) / 2);
  declareValue(*graph.add_output(), name, {1, channels, 0, 0});
}

}  // namespace

std::string toyNetwork(ToyLayout layout, int width, int height) {
  onnx::ModelProto model;
  model.set_ir_version(6);
  model.add_opset_import()->set_version(11);
  onnx::GraphProto& graph = *model.mutable_graph();
  declareValue(*graph.add_input(), "image", {1, 1, height, width});
  const auto pick = [](int channel, int pixel) { return channel == pixel ? 1.0F : 0.0F; };
  if (layout == ToyLayout::kPixels) {
    addConvolution(graph, "descriptors", 25, 5, 1,
                   [&](int channel, int pixel) { return pick(channel, pixel) - 0.04F; });
    addConvolution(graph, "scores", 1, 3, 1,
                   [](int, int pixel) { return pixel == 4 ? 1.0F : -0.125F; });
  } else {
    addConvolution(graph, "semi", layout == ToyLayout::kCells ? 65 : 7, 8, 8,
                   [&](int channel, int pixel) { return 20.0F * pick(channel, pixel); });
    addConvolution(graph, "desc", 64, 8, 8, pick);
  }
  return model.SerializeAsString();
}

}  // namespace boresight::test
