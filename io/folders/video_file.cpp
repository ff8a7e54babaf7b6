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
      noteShortfall(notices);
    }
    noteOtherTracks(notices);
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
    std::size_t spoiled = 0;
    bool spoiling = false;
    std::int64_t last_decoded = AV_NOPTS_VALUE;
    while (readPacket()) {
      if (container() == "mpegts" && packet_->dts != AV_NOPTS_VALUE &&
          std::exchange(last_decoded, packet_->dts) > packet_->dts) {
        notices.push_back(
            inputWarning("cut_short", inFile(file_),
                         fmt::format("its clock steps back after {} frames, as where two "
                                     "recordings are joined. The rest is not read",
                                     count())));
        break;
      }
      // Each frame up to the next key frame is predicted from a damaged one.
      spoiling = (packet_->flags & AV_PKT_FLAG_CORRUPT) != 0 ||
                 (spoiling && (packet_->flags & AV_PKT_FLAG_KEY) == 0);
      if (spoiling) ++spoiled;
      if (spoiling && !has_stamps_) break;
      if (spoiling || (packet_->flags & AV_PKT_FLAG_DISCARD) != 0) continue;
      has_stamps_ = has_stamps_ && packet_->pts != AV_NOPTS_VALUE;
      stamps_.push_back(packet_->pts != AV_NOPTS_VALUE ? packet_->pts : packet_->dts);
      if ((packet_->flags & AV_PKT_FLAG_KEY) != 0) keys_.push_back({stamps_.back(), packet_->pos});
    }
    if (stamps_.empty()) check(AVERROR_EOF, file_);
    std::ranges::sort(stamps_);
    std::ranges::sort(keys_, {}, &KeyFrame::stamp);
    // Without stamps only counting from the start says which frame comes out.
    std::erase_if(keys_, [&](const KeyFrame& key) { return !has_stamps_ || key.position < 0; });
    // A file that is cut short ends in one such frame.
    if (spoiled > (spoiling ? 1U : 0U))
      notices.push_back(inputWarning("bad_image", inFile(file_),
                                     "a frame is damaged or depends on one that is, and is skipped",
                                     spoiled));
  }

  void noteShortfall(Findings& notices) const {
    const double length_s = toSeconds(times().back());
    const double stated_s = static_cast<double>(input_->duration) / AV_TIME_BASE;
    // AVI counts dropped frames too, so only a clear shortfall means that the file is cut short.
    if (const std::int64_t stated = input_->streams[stream_]->nb_frames;
        10 * std::ssize(stamps_) < 9 * stated) {
      addOrCount(notices,
                 inputWarning("cut_short", inFile(file_),
                              fmt::format("only {} of its {} frames are there", count(), stated)));
    } else if (container().starts_with("matroska") && length_s < 0.9 * stated_s - 1.0) {
      addOrCount(notices, inputWarning("cut_short", inFile(file_),
                                       fmt::format("its frames end after {:.1f} s of its {:.1f} s",
                                                   length_s, stated_s)));
    }
  }

  void noteOtherTracks(Findings& notices) const {
    const auto tracks = std::ranges::count_if(
        std::span(input_->streams, input_->nb_streams), [](const AVStream* track) {
          return track->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
                 (track->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
        });
    if (tracks > 1)
      notices.push_back(
          inputWarning("unused_stream", inFile(file_),
                       fmt::format("only one of its {} video tracks is read. For more, copy each "
                                   "to a file, as by 'ffmpeg -i IN -map 0:v:1 -c copy OUT'",
                                   tracks)));
  }

  /// A bare stream has no times, so its frames are numbered. It is read from its first IDR picture,
  /// if it has one, since it may have been cut from a longer stream.
  void listRawFrames(VideoCodec codec, Findings& notices) {
    has_stamps_ = false;
    while (readPacket()) {
      const std::string_view units(reinterpret_cast<const char*>(packet_->data), packet_->size);
      const CodedPicture picture = firstPictureIn(codec, units);
      if (picture == CodedPicture::kIdr && packet_->pos >= 0) {
        if (keys_.empty() && !stamps_.empty())
          notices.push_back(inputWarning("before_key_frame", inFile(file_),
                                         "a frame comes before the first key frame, and is skipped",
                                         stamps_.size()));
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
