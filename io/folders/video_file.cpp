#include "io/folders/video_file.h"

#include <algorithm>
#include <cstring>
#include <deque>
#include <mutex>
#include <utility>

#include <fmt/core.h>

#include "core/text/files.h"
#include "io/codecs/ffmpeg.h"
#include "io/codecs/image_file.h"

namespace boresight {
namespace {

/// Threads ask for frames a little out of order; keeping the last few saves seeking back.
constexpr std::size_t kFramesKept = 4;
constexpr double kLongestVideoS = 1e7;
constexpr std::int64_t kMostVideoPixels = 1 << 26;

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

class VideoFrames final : public ImageSeries {
 public:
  VideoFrames(std::filesystem::path file, Findings& notices) : file_(std::move(file)) {
    openDecoder();
    listFrames(notices);
  }

  [[nodiscard]] std::size_t count() const override { return stamps_.size(); }
  [[nodiscard]] std::string name(std::size_t number) const override {
    return fmt::format("{}, frame {}", file_.string(), number);
  }

  [[nodiscard]] std::vector<Nanoseconds> times() const {
    const double unit_s = av_q2d(input_->streams[stream_]->time_base);
    std::vector<Nanoseconds> times;
    for (const std::int64_t stamp : stamps_) {
      const double time_s =
          unit_s * (static_cast<double>(stamp) - static_cast<double>(stamps_.front()));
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
  void check(int status, const std::string& where) const {
    if (status >= 0) return;
    std::array<char, AV_ERROR_MAX_STRING_SIZE> words{};
    av_.av_strerror(status, words.data(), words.size());
    throw Error(inFile(where), fmt::format("the video cannot be decoded ({})", words.data()),
                "Copy it again from the recorder, or save it as MP4, MOV, MKV or AVI");
  }

  void openDecoder() {
    std::ignore = openForReading(file_);
    // Allow only these containers, since others can be playlists that name further files or URLs.
    AVDictionary* options = nullptr;
    av_.av_dict_set(&options, "protocol_whitelist", "file", 0);
    av_.av_dict_set(&options, "format_whitelist", "mov,mp4,matroska,webm,avi", 0);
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
    decoder_.reset(av_.avcodec_alloc_context3(codec));
    check(av_.avcodec_parameters_to_context(decoder_.get(), input->streams[stream_]->codecpar),
          file_);
    decoder_->max_pixels = kMostVideoPixels;
    decoder_->flags |= AV_CODEC_FLAG_BITEXACT;
    check(av_.avcodec_open2(decoder_.get(), codec, nullptr), file_);
  }

  bool readPacket() const {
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
      if ((packet_->flags & AV_PKT_FLAG_KEY) != 0) key_stamps_.push_back(stamps_.back());
    }
    if (stamps_.empty()) check(AVERROR_EOF, file_);
    std::ranges::sort(stamps_);
    std::ranges::sort(key_stamps_);
    // AVI counts dropped frames too, so only a clear shortfall means that the file is cut short.
    if (const std::int64_t stated = input_->streams[stream_]->nb_frames;
        10 * std::ssize(stamps_) < 9 * stated) {
      addOrCount(notices,
                 inputWarning("cut_short", inFile(file_),
                              fmt::format("only {} of its {} frames are there", count(), stated)));
    }
  }

  /// Seeks to the key frame before that frame, unless the decoder is already between the two.
  void seek(std::size_t number) const {
    const auto key = std::ranges::upper_bound(key_stamps_, stamps_[number]);
    // Without stamps only counting from the start says which frame comes out.
    const std::int64_t start =
        !has_stamps_ || key == key_stamps_.begin() ? stamps_.front() : *(key - 1);
    if (next_ && *next_ <= number && stamps_[*next_] >= start) return;
    check(av_.av_seek_frame(input_.get(), stream_, start, AVSEEK_FLAG_BACKWARD), name(number));
    av_.avcodec_flush_buffers(decoder_.get());
    next_ = 0;
  }

  [[nodiscard]] std::shared_ptr<AVFrame> frameAt(std::size_t number) const {
    const std::scoped_lock lock(mutex_);
    if (const auto found = std::ranges::find(kept_, number, &Kept::first); found != kept_.end())
      return found->second;
    seek(number);
    std::size_t next = std::exchange(next_, std::nullopt).value();
    while (next <= number) {
      const std::shared_ptr<AVFrame> frame(av_.av_frame_alloc(),
                                           [](AVFrame* own) { ffmpeg().av_frame_free(&own); });
      const int status = av_.avcodec_receive_frame(decoder_.get(), frame.get());
      if (status == AVERROR(EAGAIN)) {
        // A damaged packet loses its own frame only.
        av_.avcodec_send_packet(decoder_.get(), readPacket() ? packet_.get() : nullptr);
        continue;
      }
      check(status, name(number));
      if (has_stamps_) next = std::ranges::lower_bound(stamps_, frame->pts) - stamps_.begin();
      kept_.emplace_back(next++, frame);
      if (kept_.size() > kFramesKept) kept_.pop_front();
    }
    next_ = next;
    const bool whole = kept_.back().first == number && kept_.back().second->decode_error_flags == 0;
    if (whole) return kept_.back().second;
    kept_.pop_back();
    check(AVERROR_INVALIDDATA, name(number));
    return nullptr;
  }

  template <typename Sample>
  [[nodiscard]] std::vector<Sample> convert(const AVFrame& frame, AVPixelFormat format,
                                            int channels) const {
    const Owned<SwsContext> scaler(
        av_.sws_getContext(frame.width, frame.height, static_cast<AVPixelFormat>(frame.format),
                           frame.width, frame.height, format, SWS_BILINEAR | SWS_BITEXACT, nullptr,
                           nullptr, nullptr),
        av_.sws_freeContext);
    if (!scaler) check(AVERROR_PATCHWELCOME, file_);
    const std::size_t size = static_cast<std::size_t>(channels) * frame.width * frame.height;
    // The vector code writes a little past the last row.
    std::vector<Sample> samples(size + 256);
    const std::array<std::uint8_t*, 4> planes{reinterpret_cast<std::uint8_t*>(samples.data())};
    const std::array<int, 4> strides{channels * frame.width * static_cast<int>(sizeof(Sample))};
    av_.sws_scale(scaler.get(), &frame.data[0], &frame.linesize[0], 0, frame.height, planes.data(),
                  strides.data());
    samples.resize(size);
    return samples;
  }

  [[nodiscard]] Image decode(std::size_t number, std::optional<Palette>& palette) const override {
    const std::shared_ptr<AVFrame> frame = frameAt(number);
    const bool deep =
        av_.av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame->format))->comp[0].depth > 8;
    Image image(frame->width, frame->height, deep ? 16 : 8);
    if (deep) {
      image.pixels = convert<std::uint16_t>(*frame, AV_PIX_FMT_GRAY16, 1);
    } else if (palette == Palette::kNatural) {
      fillGrey(convert<std::uint8_t>(*frame, AV_PIX_FMT_GRAY8, 1), palette, image);
    } else {
      fillGrey(convert<std::uint8_t>(*frame, AV_PIX_FMT_RGB24, 3), palette, image);
    }
    return image;
  }

  using Kept = std::pair<std::size_t, std::shared_ptr<AVFrame>>;

  std::filesystem::path file_;
  Ffmpeg av_ = ffmpeg();
  Owned<AVFormatContext> input_{nullptr,
                                [](AVFormatContext* own) { ffmpeg().avformat_close_input(&own); }};
  Owned<AVCodecContext> decoder_{nullptr,
                                 [](AVCodecContext* own) { ffmpeg().avcodec_free_context(&own); }};
  Owned<AVPacket> packet_{av_.av_packet_alloc(),
                          [](AVPacket* own) { ffmpeg().av_packet_free(&own); }};
  int stream_ = 0;
  bool has_stamps_ = true;
  std::vector<std::int64_t> stamps_;  ///< In the container's own unit.
  std::vector<std::int64_t> key_stamps_;
  mutable std::mutex mutex_;
  mutable std::optional<std::size_t> next_;  ///< The frame that the decoder will give, if known.
  mutable std::deque<Kept> kept_;
};

}  // namespace

Video openVideo(const std::filesystem::path& file, Findings& notices) {
  auto frames = std::make_unique<VideoFrames>(file, notices);
  if (frames->isShownTurned()) notices.push_back(rotationTagNotice(file));
  std::vector<Nanoseconds> times = frames->times();
  return {std::move(frames), std::move(times)};
}

}  // namespace boresight
