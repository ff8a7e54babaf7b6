#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}

namespace boresight {

// clang-format off
#define BORESIGHT_FFMPEG_FUNCTIONS(EACH) \
  EACH(av_dict_free) EACH(av_dict_set) EACH(av_find_best_stream) EACH(av_frame_alloc) \
  EACH(av_frame_free) EACH(av_log_set_level) EACH(av_packet_alloc) EACH(av_packet_free) \
  EACH(av_packet_unref) EACH(av_pix_fmt_desc_get) EACH(av_read_frame) \
  EACH(av_seek_frame) EACH(av_strerror) EACH(avcodec_alloc_context3) EACH(avcodec_flush_buffers) \
  EACH(avcodec_free_context) EACH(avcodec_open2) EACH(avcodec_parameters_to_context) \
  EACH(avcodec_receive_frame) EACH(avcodec_send_packet) EACH(avformat_close_input) \
  EACH(avformat_find_stream_info) EACH(avformat_open_input) EACH(sws_freeContext) \
  EACH(sws_getContext) EACH(sws_scale) EACH(av_new_packet) EACH(avcodec_find_decoder)
// clang-format on

/// FFmpeg's functions. Its libraries bring 130 others, which would slow every start of the program,
/// so they are loaded when the first video is opened.
struct Ffmpeg {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare.
#define BORESIGHT_DECLARE(name) decltype(&::name) name = nullptr;
  BORESIGHT_FFMPEG_FUNCTIONS(BORESIGHT_DECLARE)
#undef BORESIGHT_DECLARE
};

/// Throws an Error if the libraries are not installed.
[[nodiscard]] const Ffmpeg& ffmpeg();

}  // namespace boresight
