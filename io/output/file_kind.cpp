#include "io/output/file_kind.h"

#include <cctype>
#include <ranges>

#include <fmt/core.h>

#include "core/params/params_file.h"
#include "core/text/files.h"
#include "io/board/target.h"

namespace boresight {
namespace {

/// In the order of FileKind.
constexpr std::array<std::string_view, 7> kOwnFormats{
    "boresight-rig",     "boresight-params",  "boresight-target", "boresight-baro-model",
    "boresight-onboard", "boresight-project", "boresight-tune"};

std::optional<FileKind> ownKind(std::string_view format) {
  const auto* found = std::ranges::find(kOwnFormats, format);
  if (found == kOwnFormats.end()) return std::nullopt;
  return static_cast<FileKind>(found - kOwnFormats.begin());
}

FileKind kindOfJson(std::string_view text) {
  const auto has = [&](std::string_view key) {
    return text.find(fmt::format("\n  \"{}\":", key)) != std::string_view::npos;
  };
  if (has("verdict") && has("findings")) return FileKind::kCalibrationSummary;
  if (has("frames") && has("poses")) return FileKind::kRunSummary;
  return has("best") && has("budget_ms") ? FileKind::kSearchSummary : FileKind::kJson;
}

FileKind kindOfLines(std::string_view text) {
  bool keys = false;
  bool prose = false;
  bool first = true;
  for (const auto part : std::views::split(text, '\n')) {
    const std::string_view line = trimmed({part.begin(), part.end()});
    if (line == "#pragma once" || line.starts_with("#ifndef ")) return FileKind::kHeader;
    if (line.empty() || line.starts_with('#')) continue;
    if (line.starts_with("format:")) {
      if (const std::optional<FileKind> kind = ownKind(trimmed(line.substr(7)))) return *kind;
    }
    const bool heading = std::exchange(first, false) && line.find(',') != std::string_view::npos;
    const bool row = std::isdigit(static_cast<unsigned char>(line.front())) != 0 ||
                     line.find(',') < line.find(' ') || line.starts_with('-');
    if (heading && line.find(':') > line.find(',')) return FileKind::kTable;
    keys = keys || line.ends_with(':') || line.find(": ") != std::string_view::npos;
    prose = prose || !row;
  }
  if (keys) return FileKind::kYaml;
  return prose ? FileKind::kText : FileKind::kTable;
}

FileKind kindOfYamlFile(const std::filesystem::path& file) {
  try {
    const YamlValue root = YamlValue::load(file);
    if (const std::optional<YamlValue> format = root.find("format"))
      return ownKind(format->text()).value_or(FileKind::kYaml);
    if (const std::optional<YamlValue> cameras = root.find("cameras")) {
      const std::vector<YamlValue> items = cameras->items();
      if (!items.empty() && items.front().find("body_from_camera")) return FileKind::kRig;
    }
    if (isParamsFile(file)) {
      std::ignore = readParams(root);
      return FileKind::kParams;
    }
  } catch (const Error&) {
    return FileKind::kYaml;
  }
  return isTargetFile(file) ? FileKind::kTarget : FileKind::kYaml;
}

}  // namespace

FileKind kindOfBytes(std::string_view bytes) {
  std::string_view head = bytes.substr(0, kFileHeadBytes);
  if (head.starts_with("%PDF")) return FileKind::kPdf;
  if (head.starts_with("\x89PNG")) return FileKind::kPng;
  if (head.find('\0') != std::string_view::npos) return FileKind::kBinary;
  if (head.starts_with("\xEF\xBB\xBF")) head.remove_prefix(3);
  if (trimmed(head).starts_with('{')) return kindOfJson(head);
  if (trimmed(head).starts_with('<'))
    return head.find("<svg") != std::string_view::npos ? FileKind::kSvg : FileKind::kText;
  return kindOfLines(head);
}

FileKind kindOfFile(const std::filesystem::path& file) {
  std::ifstream stream = openForReading(file);
  std::string head(kFileHeadBytes, '\0');
  stream.read(head.data(), std::ssize(head));
  head.resize(stream.gcount());
  const FileKind kind = kindOfBytes(head);
  const bool utf16 = head.starts_with("\xFF\xFE") || head.starts_with("\xFE\xFF");
  return kind == FileKind::kYaml || utf16 ? kindOfYamlFile(file) : kind;
}

}  // namespace boresight
