#include "io/folders/video_file.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include <fmt/core.h>

#include "core/text/files.h"
#include "io/codecs/annex_b.h"
#include "io/log/video_frames.h"

namespace boresight {
namespace {

constexpr double kLongestVideoS = 1e7;

class FileFrames final : public VideoFrames {
 public:
  FileFrames(std::filesystem::path file, Findings& notices) : file_(std::move(file)) {
    openContainer();
    if (const std::optional<VideoCodec> codec = rawCodec()) {
      listRawFrames(*codec, notices);
    } else {
      listFrames(notices);
    }
  }

  [[nodiscard]] std::string name(std::size_t number) const override {
    return fmt::format("{}, frame {}", file_.string(), number);
  }

  [[nodiscard]] std::vector<Nanoseconds> times() const {
    std::vector<Nanoseconds> times;
    for (const std::int64_t stamp : stamps_) {
      const double time_s =
          unit_s_ * (static_cast<double>(stamp) - static_cast<double>(stamps_.front()));
      if (!(time_s >= 0.0 && time_s < kLongestVideoS))
        check(AVERROR_INVALIDDATA, name(times.size()));
      times.push_back(std::max(fromSeconds(time_s), times.empty() ? 0 : times.back() + 1));
    }
    return times;
  }

  /// Whether its display matrix turns or mirrors the frames.
  [[nodiscard]] bool isShownTurned() const {
    const AVStream& stream = *input_->streams[stream_];
#if LIBAVFORMAT_VERSION_MAJOR >= 61
    const std::span all(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data);
#else
    const std::span all(stream.side_data, stream.nb_side_data);
#endif
    const auto found = std::ranges::find(all, AV_PKT_DATA_DISPLAYMATRIX, &AVPacketSideData::type);
    std::array<std::int32_t, 9> matrix{};
    if (found == all.end() || found->size < sizeof(matrix)) return false;
    std::memcpy(matrix.data(), found->data, sizeof(matrix));
    return matrix[0] <= 0 || matrix[1] != 0 || matrix[4] <= 0;
  }

 private:
  void openContainer() {
    std::ignore = openForReading(file_);
    // Allow only these containers, since others can be playlists that name further files or URLs.
    AVDictionary* options = nullptr;
    av_.av_dict_set(&options, "protocol_whitelist", "file", 0);
    av_.av_dict_set(&options, "format_whitelist", "mov,mp4,matroska,webm,avi,mpegts,h264,hevc", 0);
    AVFormatContext* input = nullptr;
    const int status =
        av_.avformat_open_input(&input, ("file:" + file_.string()).c_str(), nullptr, &options);
    av_.av_dict_free(&options);
    check(status, file_);
    input_.reset(input);
    check(av_.avformat_find_stream_info(input, nullptr), file_);
    const AVCodec* codec = nullptr;
    stream_ = av_.av_find_best_stream(input, AVMEDIA_TYPE_VIDEO, -1, -1, &codec, 0);
    check(stream_, file_);
    openDecoder(codec, input->streams[stream_]->codecpar, file_);
    unit_s_ = av_q2d(input->streams[stream_]->time_base);
  }

  [[nodiscard]] std::string_view container() const { return input_->iformat->name; }

  /// The codec, if the file is a bare stream without a container.
  [[nodiscard]] std::optional<VideoCodec> rawCodec() const {
    if (container() == "h264") return VideoCodec::kH264;
    return container() == "hevc" ? std::optional(VideoCodec::kH265) : std::nullopt;
  }

  bool readPacket() const override {
    av_.av_packet_unref(packet_.get());
    while (av_.av_read_frame(input_.get(), packet_.get()) >= 0) {
      if (packet_->stream_index == stream_) return true;
      av_.av_packet_unref(packet_.get());
    }
    return false;
  }

  void listFrames(Findings& notices) {
    while (readPacket()) {
      if ((packet_->flags & AV_PKT_FLAG_CORRUPT) != 0) break;
      if ((packet_->flags & AV_PKT_FLAG_DISCARD) != 0) continue;
      has_stamps_ = has_stamps_ && packet_->pts != AV_NOPTS_VALUE;
      stamps_.push_back(packet_->pts != AV_NOPTS_VALUE ? packet_->pts : packet_->dts);
      if ((packet_->flags & AV_PKT_FLAG_KEY) != 0) keys_.push_back({stamps_.back(), packet_->pos});
    }
    if (stamps_.empty()) check(AVERROR_EOF, file_);
    std::ranges::sort(stamps_);
    std::ranges::sort(keys_, {}, &KeyFrame::stamp);
    // Without stamps only counting from the start says which frame comes out.
    std::erase_if(keys_, [&](const KeyFrame& key) { return !has_stamps_ || key.position < 0; });
    // AVI counts dropped frames too, so only a clear shortfall means that the file is cut short.
    if (const std::int64_t stated = input_->streams[stream_]->nb_frames;
        10 * std::ssize(stamps_) < 9 * stated) {
      addOrCount(notices,
                 inputWarning("cut_short", inFile(file_),
                              fmt::format("only {} of its {} frames are there", count(), stated)));
    }
  }

  /// A bare stream has no times, so its frames are numbered. It is read from its first IDR picture,
  /// if it has one, since it may have been cut from a longer stream.
  void listRawFrames(VideoCodec codec, Findings& notices) {
    has_stamps_ = false;
    while (readPacket()) {
      const std::string_view units(reinterpret_cast<const char*>(packet_->data), packet_->size);
      const CodedPicture picture = firstPictureIn(codec, units);
      if (picture == CodedPicture::kIdr && packet_->pos >= 0) {
        if (keys_.empty()) stamps_.clear();
        keys_.push_back({std::ssize(stamps_), packet_->pos});
      }
      if (picture != CodedPicture::kNone) stamps_.push_back(std::ssize(stamps_));
    }
    if (stamps_.empty()) check(AVERROR_EOF, file_);
    constexpr double kUsualRateHz = 25.0;
    const double stated_hz = av_q2d(input_->streams[stream_]->r_frame_rate);
    unit_s_ = 1.0 / (stated_hz >= 0.1 && stated_hz <= 1e3 ? stated_hz : kUsualRateHz);
    notices.push_back(inputWarning(
        "nominal_times", inFile(file_),
        fmt::format(
            "a bare stream has no times, so its frames are taken to come evenly at {:.4g} Hz. "
            "For a flight, record into MP4 or Matroska",
            1.0 / unit_s_)));
  }

  [[nodiscard]] int rewindTo(const KeyFrame& key) const override {
    // These have no index, and a search by time may end after the key frame.
    if (rawCodec() || container() == "mpegts")
      return av_.av_seek_frame(input_.get(), stream_, key.position, AVSEEK_FLAG_BYTE);
    return av_.av_seek_frame(input_.get(), stream_, key.stamp, AVSEEK_FLAG_BACKWARD);
  }

  std::filesystem::path file_;
  Owned<AVFormatContext> input_{nullptr,
                                [](AVFormatContext* own) { ffmpeg().avformat_close_input(&own); }};
  int stream_ = 0;
  double unit_s_ = 0.0;  ///< Of the stamps.
};

}  // namespace

Video openVideo(const std::filesystem::path& file, Findings& notices) {
  auto frames = std::make_unique<FileFrames>(file, notices);
  if (frames->isShownTurned()) notices.push_back(rotationTagNotice(file));
  std::vector<Nanoseconds> times = frames->times();
  return {std::move(frames), std::move(times)};
}

}  // namespace boresight
