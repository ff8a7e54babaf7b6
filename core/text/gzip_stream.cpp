#include "core/text/gzip_stream.h"

#include <vector>

#include <zlib.h>

#include "core/base/error.h"

namespace boresight {
namespace {

// NOLINTNEXTLINE(misc-multiple-inheritance): the buffer must be built before the stream.
class GzipStream final : private std::streambuf, public std::istream {
 public:
  explicit GzipStream(const std::filesystem::path& file)
      : std::istream(this), place_(inFile(file)), file_(gzopen(file.c_str(), "rb"), &gzclose) {
    if (!file_) throw Error(place_, "cannot be opened", "Check its permissions");
  }

  [[nodiscard]] bool cut() const { return cut_; }

 private:
  using Position = std::streampos;

  int underflow() override {
    const int count = gzread(file_.get(), bytes_.data(), static_cast<unsigned>(bytes_.size()));
    int status = Z_OK;
    gzerror(file_.get(), &status);
    if (status != Z_OK && status != Z_BUF_ERROR)
      throw Error(place_, "its compressed data is damaged", "Copy it again from the recorder");
    cut_ = count <= 0 && status == Z_BUF_ERROR;
    setg(bytes_.data(), bytes_.data(), bytes_.data() + std::max(count, 0));
    return count > 0 ? static_cast<unsigned char>(bytes_[0]) : std::char_traits<char>::eof();
  }

  Position seekpos(Position position, std::ios::openmode /*mode*/) override {
    setg(bytes_.data(), bytes_.data(), bytes_.data());
    return gzseek(file_.get(), position, SEEK_SET);
  }

  Place place_;
  std::unique_ptr<gzFile_s, decltype(&gzclose)> file_;
  std::vector<char> bytes_ = std::vector<char>(1U << 16U);
  bool cut_ = false;
};

}  // namespace

std::unique_ptr<std::istream> openGzip(const std::filesystem::path& file) {
  return std::make_unique<GzipStream>(file);
}

bool isCutGzip(const std::istream& stream) {
  const auto* gzip = dynamic_cast<const GzipStream*>(&stream);
  return gzip != nullptr && gzip->cut();
}

}  // namespace boresight
