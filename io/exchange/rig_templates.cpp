#include "io/exchange/rig_templates.h"

#include "core/rig/rig_file.h"
#include "core/text/strings.h"

namespace boresight {

std::vector<RigTemplate> rigTemplates() {
  return {
#include "rig_templates.inc"
  };
}

Rig rigFromTemplate(const std::string& name) {
  std::vector<std::string> names;
  for (const RigTemplate& entry : rigTemplates()) {
    if (entry.name == name) return readRig(YamlValue::parse(entry.text, {name}));
    names.push_back(entry.name);
  }
  throw Error({}, "no rig template is named " + excerpt(name), "Choose from " + joinNames(names));
}

}  // namespace boresight
