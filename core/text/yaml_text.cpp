#include "core/text/yaml_text.h"

#include <cctype>
#include <charconv>
#include <sstream>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include "core/text/line_reader.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

constexpr std::size_t kLargestYaml = 2U << 20U;
constexpr int kDeepestYaml = 64;
constexpr int kMostAliases = 256;

[[noreturn]] void refuseYaml(const Place& place, const char* what, int limit) {
  throw Error(place, fmt::format("past the limit of {} {}", limit, what),
              "Check that it is the file you meant");
}

class LimitCheck final : public YAML::EventHandler {
 public:
  explicit LimitCheck(std::string source) : source_(std::move(source)) {}

  void OnDocumentStart(const YAML::Mark&) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark&, YAML::anchor_t) override {}
  void OnScalar(const YAML::Mark&, const std::string&, YAML::anchor_t,
                const std::string&) override {}
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t) override {
    if (++aliases_ > kMostAliases) refuseYaml(placeOf(mark), "aliases", kMostAliases);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t,
                       YAML::EmitterStyle::value) override {
    descend(mark);
  }
  void OnSequenceEnd() override { --depth_; }
  void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t,
                  YAML::EmitterStyle::value) override {
    descend(mark);
  }
  void OnMapEnd() override { --depth_; }

 private:
  [[nodiscard]] Place placeOf(const YAML::Mark& mark) const {
    return {source_, static_cast<std::size_t>(mark.line) + 1};
  }
  void descend(const YAML::Mark& mark) {
    if (++depth_ > kDeepestYaml) refuseYaml(placeOf(mark), "levels of nesting", kDeepestYaml);
  }

  std::string source_;
  int depth_ = 0;
  int aliases_ = 0;
};

/// JSON escapes a character beyond 16 bits as a surrogate pair, whereas YAML needs a single \U
/// escape.
std::string joinSurrogates(std::string line) {
  const auto half = [&](std::size_t at, unsigned first) -> std::optional<unsigned> {
    unsigned value = 0;
    if (at + 6 <= line.size() && line.compare(at, 2, "\\u") == 0)
      std::from_chars(&line[at + 2], &line[at + 6], value, 16);
    return value >= first && value < first + 0x400 ? std::optional(value - first) : std::nullopt;
  };
  for (std::size_t at = line.find('\\'); at != std::string::npos; at = line.find('\\', at + 2)) {
    const std::optional<unsigned> high = half(at, 0xD800);
    const std::optional<unsigned> low = half(at + 6, 0xDC00);
    if (high && low)
      line.replace(at, 12, fmt::format("\\U{:08X}", 0x10000 + (*high << 10U | *low)));
  }
  return line;
}

/// OpenCV reads "data:[1, 2]"; YAML needs a space after the colon.
void spaceAfterKey(std::string& line) {
  const auto end = std::ranges::find_if_not(line, [](unsigned char c) {
    return std::isalnum(c) != 0 || c == ' ' || c == '.' || c == '_';
  });
  if (end != line.end() && *end == ':') line.insert(end + 1, ' ');
}

}  // namespace

std::string readYamlText(const std::filesystem::path& file) {
  LineReader reader(file);
  std::string text;
  bool opencv = false;
  std::optional<bool> json;
  for (std::string line; reader.next(line);) {
    // Text pasted from a web page is indented with no-break spaces.
    for (std::size_t at = line.find("\xC2\xA0"); at < line.find_first_of("\"'");
         at = line.find("\xC2\xA0")) {
      line.replace(at, 2, " ");
    }
    const std::string_view content = trimmed(line);
    if (!json && !content.empty()) json = content.starts_with('{') || content.starts_with("//");
    opencv = opencv || content.starts_with("%YAML:");
    if (content.starts_with("%YAML") || line == "\x1A") {
      line.clear();
    } else if (json.value_or(false)) {
      line = content.starts_with("//") ? "" : joinSurrogates(std::string(content));
    } else if (line.find('\t') < line.find_first_not_of(" \t") && !content.starts_with('#') &&
               content.find(": ") != std::string_view::npos) {
      throw Error(reader.place(), "the line is indented with a tab, which YAML forbids",
                  "Indent with spaces");
    } else if (opencv) {
      spaceAfterKey(line);
    }
    text += line + '\n';
    if (text.size() > kLargestYaml) {
      throw Error(inFile(file), "larger than the limit of 2 MiB for YAML and JSON",
                  "Check that it is the file you meant");
    }
  }
  return text;
}

void checkYamlLimits(const std::string& text, const Place& origin) {
  // yaml-cpp's scanner buffers all open brackets before it reports the first, so they are counted
  // here beforehand. The limit is generous, since some may be in comments.
  int open = 0;
  for (const char c : text) {
    if (c == '[' || c == '{') ++open;
    if (c == ']' || c == '}') open = std::max(0, open - 1);
    if (open > 16 * kDeepestYaml) refuseYaml(origin, "levels of nesting", kDeepestYaml);
  }
  std::istringstream stream(text);
  LimitCheck check(origin.source);
  YAML::Parser(stream).HandleNextDocument(check);
}

}  // namespace boresight
