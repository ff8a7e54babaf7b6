#include "io/exchange/urdf.h"

#include <fmt/format.h>

#include "core/base/statistics.h"
#include "io/exchange/camera_info.h"

namespace boresight {
namespace {

/// The names are of letters, digits and underscores, which need no quoting in XML or as arguments.
struct FixedJoint {
  std::string parent;
  std::string child;
  Pose parent_from_child;
};

/// The first joint's parent is the root.
std::vector<FixedJoint> jointsOf(const Rig& rig) {
  std::vector<FixedJoint> joints;
  const bool has_imu = rig.body == BodyFrame::kImu;
  if (has_imu && rig.imu && rig.imu->airframe_from_imu) {
    const Quaterniond base_from_airframe(0.0, 1.0, 0.0, 0.0);
    joints.push_back({"base_link", "imu_link", {base_from_airframe * *rig.imu->airframe_from_imu}});
  }
  std::string anchor = has_imu ? "imu_link" : "";
  Pose anchor_from_body;
  std::vector<std::string> taken{"base", "imu", "range_finder"};
  for (const Camera& camera : rig.cameras) {
    const std::string name = freeName(plainName(camera.name), [&](const std::string& candidate) {
      return std::ranges::count(taken, candidate) > 0;
    });
    taken.push_back(name);
    const Pose body_from_link = camera.body_from_camera * linkFromOptical().inverse();
    if (anchor.empty()) {
      anchor = name + "_link";
      anchor_from_body = body_from_link.inverse();
    } else {
      joints.push_back({anchor, name + "_link", anchor_from_body * body_from_link});
    }
    joints.push_back({name + "_link", name + "_optical_frame", linkFromOptical()});
  }
  // ROS measures a range along x, and the rig along z.
  if (rig.body_from_range_finder)
    joints.push_back(
        {anchor, "range_finder_link",
         anchor_from_body * *rig.body_from_range_finder * linkFromOptical().inverse()});
  return joints;
}

/// Without an exponent, which a command line could take for an option.
std::string urdfNumber(double value) { return fmt::format("{:.9f}", roundedTo(9, value)); }

std::string urdfNumbers(const Eigen::VectorXd& values) {
  std::vector<std::string> words;
  std::ranges::transform(values, std::back_inserter(words), urdfNumber);
  return fmt::format("{}", fmt::join(words, " "));
}

std::string formatUrdf(std::span<const FixedJoint> joints) {
  std::string text =
      fmt::format("<?xml version=\"1.0\"?>\n<robot name=\"rig\">\n  <link name=\"{}\"/>\n",
                  joints.front().parent);
  for (const auto& [parent, child, pose] : joints) {
    text += fmt::format(R"(
  <link name="{1}"/>
  <joint name="{1}_joint" type="fixed">
    <parent link="{0}"/>
    <child link="{1}"/>
    <origin xyz="{2}" rpy="{3}"/>
  </joint>
)",
                        parent, child, urdfNumbers(pose.translation),
                        urdfNumbers(anglesOf(pose.rotation)));
  }
  return text + "</robot>\n";
}

std::string formatRos2Node(const FixedJoint& joint) {
  const auto& [q, t] = joint.parent_from_child;
  return fmt::format(R"(  <node pkg="tf2_ros" exec="static_transform_publisher" name="tf_{8}"
        args="--x {0} --y {1} --z {2} --qx {3} --qy {4} --qz {5} --qw {6} --frame-id {7} --child-frame-id {8}"/>
)",
                     urdfNumber(t.x()), urdfNumber(t.y()), urdfNumber(t.z()), urdfNumber(q.x()),
                     urdfNumber(q.y()), urdfNumber(q.z()), urdfNumber(q.w()), joint.parent,
                     joint.child);
}

std::string formatRos1Node(const FixedJoint& joint) {
  const auto& [q, t] = joint.parent_from_child;
  return fmt::format(R"(  <node pkg="tf2_ros" type="static_transform_publisher" name="tf_{3}"
        args="{0} {1} {2} {3}"/>
)",
                     urdfNumbers(t), urdfNumbers(q.coeffs()), joint.parent, joint.child);
}

std::string formatLaunch(std::span<const FixedJoint> joints,
                         std::string (*format_node)(const FixedJoint&)) {
  std::string text = "<?xml version=\"1.0\"?>\n<launch>\n";
  for (const FixedJoint& joint : joints) text += format_node(joint);
  return text + "</launch>\n";
}

}  // namespace

void writeUrdf(ExportDraft& draft) {
  draft.requireOneGroup();
  const std::vector<FixedJoint> joints = jointsOf(draft.rig());
  draft.addFile("rig.urdf", formatUrdf(joints));
  draft.addFile("static_transforms.launch.xml", formatLaunch(joints, formatRos2Node));
  draft.addFile("static_transforms_ros1.launch", formatLaunch(joints, formatRos1Node));
  draft.warn(
      "The files hold only poses: no lenses, timing, masks or IMU noise. Give the drivers these "
      "frames' names, and the lenses from the export for ROS.");
  if (draft.rig().body != BodyFrame::kImu)
    draft.warn(
        "The cameras are not placed against the IMU, so the first camera's link is the root.");
}

}  // namespace boresight
