#pragma once

#include <string>

#include <Eigen/Core>
#include <nlohmann/json.hpp>

#include "io/report/finding.h"

namespace boresight {

/// Keys stay in the order in which they are added.
using Json = nlohmann::ordered_json;

/// Indented, with a final line end. Bytes that are not UTF-8 are replaced.
[[nodiscard]] std::string formatJson(const Json& document);
[[nodiscard]] Json listOf(const Eigen::VectorXd& vector);

[[nodiscard]] Json toJson(const Finding& finding);
[[nodiscard]] Json toJson(const Findings& findings);

}  // namespace boresight
