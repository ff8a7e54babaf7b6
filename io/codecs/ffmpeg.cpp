#include "io/codecs/ffmpeg.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "core/base/error.h"

namespace boresight {
namespace {

void* findFunction(const char* name) {
  for (const std::string& library : {fmt::format("libavformat.so.{}", LIBAVFORMAT_VERSION_MAJOR),
                                     fmt::format("libswscale.so.{}", LIBSWSCALE_VERSION_MAJOR)}) {
    void* handle = dlopen(library.c_str(), RTLD_LAZY);
    if (handle == nullptr) {
      throw Error({}, "videos need FFmpeg, and " + library + " cannot be loaded",
                  "Install that library, or save the frames as images");
    }
    if (void* function = dlsym(handle, name)) return function;
  }
  throw Error({}, fmt::format("the installed FFmpeg has no {}", name), "Install it again");
}

}  // namespace

const Ffmpeg& ffmpeg() {
  static const Ffmpeg kFunctions = [] {
    Ffmpeg loaded;
#define BORESIGHT_LOAD(name) loaded.name = reinterpret_cast<decltype(&::name)>(findFunction(#name));
    BORESIGHT_FFMPEG_FUNCTIONS(BORESIGHT_LOAD)
#undef BORESIGHT_LOAD
    loaded.av_log_set_level(AV_LOG_QUIET);
    return loaded;
  }();
  return kFunctions;
}

}  // namespace boresight
