#include "io/report/json.h"

namespace boresight {

std::string formatJson(const Json& document) {
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json listOf(const Eigen::VectorXd& vector) { return std::vector(vector.begin(), vector.end()); }

Json toJson(const Finding& finding) {
  Json entry{{"kind", finding.kind},
             {"severity", kSeverityNames[finding.severity]},
             {"message", finding.text()},
             {"count", finding.count},
             {"camera", finding.camera.empty() ? Json() : Json(finding.camera)},
             {"fix", finding.fix ? Json(finding.fix->label) : Json()}};
  if (finding.value_s) entry["value_s"] = *finding.value_s;
  return entry;
}

Json toJson(const Findings& findings) {
  Json list = Json::array();
  for (const Finding& finding : findings) list.push_back(toJson(finding));
  return list;
}

}  // namespace boresight
