#pragma once

#include <deque>
#include <mutex>

#include "io/codecs/ffmpeg.h"
#include "io/log/image_series.h"

namespace boresight {

/// The frames of a coded video, in any order. A subclass lists them and supplies the packets, from
/// a file or from a bag's messages. Frames of more than 8 bits are read at 16.
class VideoFrames : public ImageSeries {
 public:
  [[nodiscard]] std::size_t count() const final { return stamps_.size(); }

 protected:
  template <typename T>
  using Owned = std::unique_ptr<T, void (*)(T*)>;

  /// A frame from which decoding can start.
  struct KeyFrame {
    std::int64_t stamp = 0;
    std::int64_t position = 0;  ///< Where the subclass finds its packet.
  };

  /// Throws an Error for a negative status of FFmpeg's.
  void check(int status, const std::string& where) const;
  /// `parameters` may be null if the packets hold them.
  void openDecoder(const AVCodec* codec, const AVCodecParameters* parameters,
                   const std::string& where);
  /// Whether the first frames come out of the decoder in the order of their stamps.
  [[nodiscard]] bool decodesInOrder() const;

  Ffmpeg av_ = ffmpeg();
  Owned<AVPacket> packet_{av_.av_packet_alloc(),
                          [](AVPacket* own) { ffmpeg().av_packet_free(&own); }};
  std::vector<std::int64_t> stamps_;  ///< They increase, in a unit of the subclass's choice.
  std::vector<KeyFrame> keys_;        ///< In the same order.
  /// False if the packets do not carry these stamps. Frames are then counted from a key frame.
  bool has_stamps_ = true;

 private:
  using Frame = std::shared_ptr<AVFrame>;
  using Kept = std::pair<std::size_t, Frame>;

  /// Fills `packet_` with the next one, or returns false at the end.
  virtual bool readPacket() const = 0;
  /// Makes the next packet that frame's or an earlier one. Returns FFmpeg's status.
  [[nodiscard]] virtual int rewindTo(const KeyFrame& key) const = 0;

  /// Returns the number of the frame that the decoder gives next, or a lower one if it has stamps.
  [[nodiscard]] std::size_t seek(std::size_t number) const;
  /// Null at the end, or if the decoder fails.
  [[nodiscard]] Frame nextFrame() const;
  [[nodiscard]] Frame frameAt(std::size_t number) const;
  template <typename Sample>
  [[nodiscard]] std::vector<Sample> convert(const AVFrame& frame, AVPixelFormat format,
                                            int channels) const;
  [[nodiscard]] Image decode(std::size_t number, std::optional<Palette>& palette) const final;

  Owned<AVCodecContext> decoder_{nullptr,
                                 [](AVCodecContext* own) { ffmpeg().avcodec_free_context(&own); }};
  mutable std::mutex mutex_;
  mutable std::optional<std::size_t> next_;  ///< The frame that the decoder will give, if known.
  mutable std::deque<Kept> kept_;
};

}  // namespace boresight
