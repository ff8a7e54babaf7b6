#include "io/log/video_frames.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "io/codecs/image_file.h"

namespace boresight {

void VideoFrames::check(int status, const std::string& where) const {
  if (status >= 0) return;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> words{};
  av_.av_strerror(status, words.data(), words.size());
  throw Error(inFile(where), fmt::format("the video cannot be decoded ({})", words.data()),
              "Copy it again from the recorder, or save it as MP4, MOV, MKV or AVI");
}

void VideoFrames::openDecoder(const AVCodec* codec, const AVCodecParameters* parameters,
                              const std::string& where) {
  constexpr std::int64_t kMostVideoPixels = 1 << 26;
  if (codec == nullptr) check(AVERROR_DECODER_NOT_FOUND, where);
  decoder_.reset(av_.avcodec_alloc_context3(codec));
  if (parameters != nullptr)
    check(av_.avcodec_parameters_to_context(decoder_.get(), parameters), where);
  decoder_->max_pixels = kMostVideoPixels;
  decoder_->flags |= AV_CODEC_FLAG_BITEXACT;
  check(av_.avcodec_open2(decoder_.get(), codec, nullptr), where);
}

bool VideoFrames::decodesInOrder() const {
  constexpr std::size_t kFramesLookedAt = 12;
  const std::scoped_lock lock(mutex_);
  std::ignore = seek(0);
  std::vector<std::int64_t> shown;
  while (shown.size() < kFramesLookedAt) {
    const Frame frame = nextFrame();
    if (!frame) break;
    if (frame->pts != AV_NOPTS_VALUE) shown.push_back(frame->pts);
  }
  return std::ranges::is_sorted(shown);
}

std::size_t VideoFrames::seek(std::size_t number) const {
  const auto after = std::ranges::upper_bound(keys_, stamps_[number], {}, &KeyFrame::stamp);
  const KeyFrame key = after == keys_.begin() ? KeyFrame{stamps_.front()} : *(after - 1);
  // The decoder may already be between the key frame and that frame.
  const std::optional<std::size_t> next = std::exchange(next_, std::nullopt);
  if (next && *next <= number && stamps_[*next] >= key.stamp) return *next;
  check(rewindTo(key), name(number));
  av_.avcodec_flush_buffers(decoder_.get());
  return has_stamps_ ? 0 : std::ranges::lower_bound(stamps_, key.stamp) - stamps_.begin();
}

VideoFrames::Frame VideoFrames::nextFrame() const {
  const Frame frame(av_.av_frame_alloc(), [](AVFrame* own) { ffmpeg().av_frame_free(&own); });
  int status = av_.avcodec_receive_frame(decoder_.get(), frame.get());
  while (status == AVERROR(EAGAIN)) {
    // A damaged packet loses its own frame only.
    av_.avcodec_send_packet(decoder_.get(), readPacket() ? packet_.get() : nullptr);
    status = av_.avcodec_receive_frame(decoder_.get(), frame.get());
  }
  return status < 0 ? nullptr : frame;
}

VideoFrames::Frame VideoFrames::frameAt(std::size_t number) const {
  // Threads ask for frames a little out of order; keeping the last few saves seeking back.
  constexpr std::size_t kFramesKept = 4;
  const std::scoped_lock lock(mutex_);
  if (std::ranges::count(kept_, number, &Kept::first) == 0) {
    std::size_t next = seek(number);
    while (next <= number) {
      Frame frame = nextFrame();
      if (!frame) check(AVERROR_INVALIDDATA, name(number));
      if (has_stamps_ && !std::ranges::binary_search(stamps_, frame->pts)) continue;
      if (has_stamps_) next = std::ranges::lower_bound(stamps_, frame->pts) - stamps_.begin();
      kept_.emplace_back(next++, std::move(frame));
      if (kept_.size() > kFramesKept) kept_.pop_front();
    }
    next_ = next;
  }
  const auto found = std::ranges::find(kept_, number, &Kept::first);
  if (found == kept_.end() || found->second->decode_error_flags != 0)
    check(AVERROR_INVALIDDATA, name(number));
  return found->second;
}

template <typename Sample>
std::vector<Sample> VideoFrames::convert(const AVFrame& frame, AVPixelFormat format,
                                         int channels) const {
  const Owned<SwsContext> scaler(
      av_.sws_getContext(frame.width, frame.height, static_cast<AVPixelFormat>(frame.format),
                         frame.width, frame.height, format, SWS_BILINEAR | SWS_BITEXACT, nullptr,
                         nullptr, nullptr),
      av_.sws_freeContext);
  if (!scaler) check(AVERROR_PATCHWELCOME, name(0));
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

Image VideoFrames::decode(std::size_t number, std::optional<Palette>& palette) const {
  const Frame frame = frameAt(number);
  const AVPixFmtDescriptor& layout =
      *av_.av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame->format));
  const bool deep = layout.comp[0].depth > 8;
  if (deep && layout.nb_components >= 3) palette = Palette::kNatural;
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

}  // namespace boresight
