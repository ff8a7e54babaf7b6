#include "core/text/line_reader.h"

#include <algorithm>
#include <array>
#include <optional>
#include <sstream>

#include <iconv.h>

#include "core/text/files.h"
#include "core/text/gzip_stream.h"

namespace boresight {
namespace {

constexpr std::size_t kLongestLine = 1U << 20U;
constexpr std::uintmax_t kLargestWideFile = 1U << 30U;

/// Empty if `bytes` is not valid in that encoding. A character cut off by the end is dropped.
std::optional<std::string> toUtf8(std::string bytes, const char* encoding) {
  const std::unique_ptr<void, decltype(&iconv_close)> converter(iconv_open("UTF-8", encoding),
                                                                &iconv_close);
  std::string text(3 * bytes.size(), '\0');
  char* input = bytes.data();
  char* output = text.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = text.size();
  iconv(converter.get(), &input, &input_left, &output, &output_left);
  if (input_left > (std::string_view(encoding).starts_with("UTF-16") ? 3U : 0U))
    return std::nullopt;
  text.resize(text.size() - output_left);
  return text;
}

/// Detects UTF-16 from the byte-order mark or, without one, from the zero bytes of ASCII
/// characters. Null for other text.
const char* wideEncoding(std::string_view head) {
  if (head.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (head.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (head.size() < 4) return nullptr;
  if (head[0] != 0 && head[1] == 0 && head[2] != 0 && head[3] == 0) return "UTF-16LE";
  if (head[0] == 0 && head[1] != 0 && head[2] == 0 && head[3] != 0) return "UTF-16BE";
  return nullptr;
}

}  // namespace

LineReader::LineReader(std::filesystem::path file)
    : file_(std::move(file)), stream_(std::make_unique<std::ifstream>(openForReading(file_))) {
  std::array<char, 4> head{};
  const auto peek = [&] {
    const auto size = static_cast<std::size_t>(stream_->rdbuf()->sgetn(head.data(), head.size()));
    seek({});
    return std::string_view(head.data(), size);
  };
  if (peek().starts_with("\x1F\x8B")) stream_ = openGzip(file_);
  if (const char* encoding = wideEncoding(peek())) {
    std::string bytes;
    for (std::istreambuf_iterator<char> next(*stream_); next != std::default_sentinel; ++next) {
      if (bytes.size() == kLargestWideFile)
        throw Error(inFile(file_), "it is UTF-16 of more than 1 GiB", "Save it as UTF-8");
      bytes.push_back(*next);
    }
    std::optional<std::string> text = toUtf8(std::move(bytes), encoding);
    if (!text) throw Error(inFile(file_), "this is not text", "Save it as UTF-8");
    stream_ = std::make_unique<std::istringstream>(std::move(*text));
  }
  seek({});
}

bool LineReader::next(std::string& line) {
  constexpr int kEnd = std::char_traits<char>::eof();
  std::streambuf& buffer = *stream_->rdbuf();
  line.clear();
  int c = buffer.sbumpc();
  if (c == kEnd) return false;
  ++position_.line;
  for (; c != kEnd && c != '\n' && c != '\r'; c = buffer.sbumpc()) {
    ++position_.offset;
    // A file system pads with zeros what it could not write before a power loss.
    if (c != 0) line.push_back(static_cast<char>(c));
    if (line.size() > kLongestLine) {
      throw Error(place(), "a line is longer than 1 MiB", "Check that this is a text file");
    }
  }
  unterminated_ = c == kEnd;
  if (!unterminated_) ++position_.offset;
  if (c == '\r' && buffer.sgetc() == '\n') {
    buffer.sbumpc();
    ++position_.offset;
  }
  if (std::ranges::any_of(line, [](unsigned char byte) { return byte >= 0x80; })) {
    constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
    while (line.starts_with(kByteOrderMark)) line.erase(0, kByteOrderMark.size());
    if (!toUtf8(line, "UTF-8")) {
      guessed_ = true;
      // Windows-1252 leaves five bytes undefined. They are replaced, so that the rest of the line
      // still converts.
      std::ranges::replace_if(
          line,
          [](char byte) {
            return std::string_view("\x81\x8D\x8F\x90\x9D").find(byte) != std::string_view::npos;
          },
          '?');
      line = toUtf8(line, "WINDOWS-1252").value_or("?");
    }
  }
  return true;
}

bool LineReader::cutShort() const { return isCutGzip(*stream_); }

void LineReader::seek(const Position& position) {
  position_ = position;
  stream_->rdbuf()->pubseekpos(position.offset, std::ios::in);
}

}  // namespace boresight
