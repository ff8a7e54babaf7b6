#include "io/exchange/opencv_xml.h"

#include <iterator>
#include <sstream>

#include <fmt/core.h>
#include <tinyxml2.h>

#include "io/text/short_text.h"

namespace boresight {
namespace {

/// Writes elements as YAML in flow style, each on the line that it has in the XML, so that an error
/// about a value names the right line.
class FlowWriter {
 public:
  // NOLINTNEXTLINE(misc-no-recursion): the parser limits the depth.
  void addValue(const tinyxml2::XMLElement& element) {
    const tinyxml2::XMLElement* child = element.FirstChildElement();
    if (child == nullptr) {
      addWords(element);
      return;
    }
    // The items of a sequence are named "_".
    const bool list = std::string_view(child->Name()) == "_";
    text_ += list ? '[' : '{';
    for (; child != nullptr; child = child->NextSiblingElement()) {
      for (; line_ < child->GetLineNum(); ++line_) text_ += '\n';
      if (!list) text_ += yamlString(child->Name()) + ": ";
      addValue(*child);
      text_ += ", ";
    }
    text_ += list ? ']' : '}';
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void addWords(const tinyxml2::XMLElement& element) {
    std::string content;
    for (const auto* node = element.FirstChild(); node != nullptr; node = node->NextSibling()) {
      if (node->ToText() != nullptr) content.append(node->Value()).push_back(' ');
    }
    std::istringstream stream(content);
    std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
    for (std::string& word : words) {
      if (!parseNumber(word)) word = yamlString(word);
    }
    const bool single = words.size() == 1 && std::string_view(element.Name()) != "data";
    text_ += single ? words.front() : fmt::format("[{}]", joinNames(words));
  }

  std::string text_;
  int line_ = 1;
};

}  // namespace

bool isXmlFile(const std::filesystem::path& file) {
  bool xml = false;
  return hasEarlyLine(file,
                      [&](std::string_view line) {
                        xml = line.starts_with('<') && !line.starts_with("<<");
                        return !line.empty();
                      }) &&
         xml;
}

YamlValue loadOpenCvXml(const std::filesystem::path& file) {
  std::string text;
  std::size_t number = 1;
  for (const auto& [line, place] : readShortText(file)) {
    text.append(place.line - number, '\n').append(line);
    number = place.line;
  }
  tinyxml2::XMLDocument document;
  if (document.Parse(text.data(), text.size()) != tinyxml2::XML_SUCCESS ||
      document.RootElement() == nullptr)
    throw Error(inFile(file, std::max(document.ErrorLineNum(), 0)), "not valid XML",
                "Check that the element that begins here is closed, and that the file is whole");
  const std::string_view root = document.RootElement()->Name();
  if (root != "opencv_storage")
    throw Error(inFile(file),
                root == "robot"
                    ? "this is a URDF, which holds no lenses and is not read"
                    : "this is XML of " + excerpt(root) + ", and not of OpenCV's FileStorage",
                root == "robot" ? "Record its transforms on /tf_static, and open the bag"
                                : "Save the calibration in OpenCV's format");
  FlowWriter yaml;
  yaml.addValue(*document.RootElement());
  return YamlValue::parse(yaml.text(), inFile(file));
}

}  // namespace boresight
