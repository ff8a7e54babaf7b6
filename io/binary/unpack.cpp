#include "io/binary/unpack.h"

#include <fstream>
#include <memory>

#include <bzlib.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <lz4frame.h>
#include <unistd.h>
#include <zstd.h>

#include "io/binary/byte_reader.h"

namespace boresight {
namespace {

/// Takes from the front of `input` and fills the front of `output`, shortening both. Returns
/// whether a frame has just ended.
using Decoder = std::function<bool(std::string_view& input, std::span<char>& output)>;

constexpr std::size_t kPieceSize = 1U << 18U;

Decoder zstdDecoder() {
  const std::shared_ptr<ZSTD_DCtx> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  return [context](std::string_view& input, std::span<char>& output) {
    ZSTD_inBuffer in{input.data(), input.size(), 0};
    ZSTD_outBuffer out{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context.get(), &out, &in);
    if (ZSTD_isError(status) != 0)
      throw Malformed(std::string("zstd: ") + ZSTD_getErrorName(status));
    input.remove_prefix(in.pos);
    output = output.subspan(out.pos);
    return status == 0;
  };
}

Decoder lz4Decoder() {
  LZ4F_dctx* created = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&created, LZ4F_VERSION)) != 0)
    throw std::bad_alloc();
  const std::shared_ptr<LZ4F_dctx> context(created, LZ4F_freeDecompressionContext);
  return [context](std::string_view& input, std::span<char>& output) {
    std::size_t taken = input.size();
    std::size_t given = output.size();
    const std::size_t status =
        LZ4F_decompress(context.get(), output.data(), &given, input.data(), &taken, nullptr);
    if (LZ4F_isError(status) != 0)
      throw Malformed(std::string("lz4: ") + LZ4F_getErrorName(status));
    input.remove_prefix(taken);
    output = output.subspan(given);
    return status == 0;
  };
}

Decoder bz2Decoder() {
  const std::shared_ptr<bz_stream> stream(new bz_stream{}, [](bz_stream* used) {
    BZ2_bzDecompressEnd(used);
    delete used;
  });
  if (BZ2_bzDecompressInit(stream.get(), 0, 0) != BZ_OK) throw std::bad_alloc();
  return [stream](std::string_view& input, std::span<char>& output) {
    stream->next_in = const_cast<char*>(input.data());  // Only read.
    stream->avail_in = static_cast<unsigned>(input.size());
    stream->next_out = output.data();
    stream->avail_out = static_cast<unsigned>(output.size());
    const int status = BZ2_bzDecompress(stream.get());
    if (status != BZ_OK && status != BZ_STREAM_END) throw Malformed("bz2: the data is damaged");
    input = input.substr(input.size() - (status == BZ_OK ? stream->avail_in : 0));
    output = output.last(stream->avail_out);
    return status == BZ_STREAM_END;
  };
}

Decoder decoderOf(Compression compression) {
  if (compression == Compression::kBz2) return bz2Decoder();
  return compression == Compression::kLz4 ? lz4Decoder() : zstdDecoder();
}

/// Decodes `input` and passes all output to `take`. Returns whether it ended at the end of a frame.
bool decodeAll(const Decoder& decoder, std::string_view input,
               const std::function<void(std::string_view)>& take) {
  std::string piece(kPieceSize, '\0');
  while (true) {
    std::span<char> output = piece;
    const std::size_t before = input.size();
    const bool ended = decoder(input, output);
    take(std::string_view(piece).substr(0, piece.size() - output.size()));
    if (ended && input.empty()) return true;
    if (input.size() == before && output.size() == piece.size()) return false;
  }
}

}  // namespace

Compression frameCompression(std::string_view bytes) {
  if (bytes.starts_with("\x28\xB5\x2F\xFD")) return Compression::kZstd;
  return bytes.starts_with("\x04\x22\x4D\x18") ? Compression::kLz4 : Compression::kNone;
}

Unpacked unpack(Compression compression, std::string_view packed, std::uint64_t limit) {
  if (compression == Compression::kNone) return {std::string(packed), true};

  Unpacked result;
  result.bytes.reserve(std::min<std::uint64_t>(limit, 4 * packed.size()));
  result.whole = decodeAll(decoderOf(compression), packed, [&](std::string_view piece) {
    if (result.bytes.size() + piece.size() > limit)
      throw Malformed("it unpacks to more than " + formatBytes(limit));
    result.bytes += piece;
  });
  return result;
}

UnpackedFile::UnpackedFile(const std::filesystem::path& file, Findings& notices,
                           const Progress& progress) {
  const BinaryFile source(file);
  // The default is /var/tmp, since /tmp is often held in memory.
  const char* chosen = std::getenv("TMPDIR");
  const std::filesystem::path folder = chosen != nullptr && *chosen != '\0' ? chosen : "/var/tmp";
  std::string name = folder / "boresight-XXXXXX";
  const int descriptor = mkstemp(name.data());
  if (descriptor < 0) {
    throw Error(source.place(), "it cannot be unpacked into " + folder.string(),
                "Set TMPDIR to a folder that you may write to");
  }
  // O_TMPFILE keeps the file nameless until it is complete, so an interruption leaves nothing
  // behind. Some file systems do not support it.
  const int nameless = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
  const std::string content = nameless < 0 ? name : fmt::format("/proc/self/fd/{}", nameless);
  close(descriptor);
  path_ = name;
  if (nameless >= 0) unlink(name.c_str());
  const std::shared_ptr<void> closer(nullptr, [nameless](void*) {
    if (nameless >= 0) close(nameless);
  });
  try {
    fill(source, content, notices, progress);
  } catch (...) {
    unlink(path_.c_str());
    throw;
  }
  if (nameless >= 0 &&
      linkat(AT_FDCWD, content.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
    throw Error(source.place(), "it cannot be unpacked into " + folder.string(),
                "Set TMPDIR to another folder");
}

UnpackedFile::~UnpackedFile() { unlink(path_.c_str()); }

void UnpackedFile::fill(const BinaryFile& source, const std::string& file, Findings& notices,
                        const Progress& progress) const {
  constexpr std::uint64_t kHighestRatio = 1000;
  constexpr std::uint64_t kAlwaysAllowed = 1U << 28U;
  std::ofstream target(file, std::ios::binary);
  const Decoder decoder = decoderOf(frameCompression(source.read(0, 4)));
  std::uint64_t written = 0;
  try {
    for (std::uint64_t at = 0; at < source.size(); at += kPieceSize) {
      progress("Unpacking", static_cast<double>(at) / static_cast<double>(source.size()));
      decodeAll(decoder, source.read(at, kPieceSize), [&](std::string_view piece) {
        written += piece.size();
        if (written > kAlwaysAllowed + kHighestRatio * at) {
          throw Error(
              source.place(),
              fmt::format("it unpacks to more than the limit of {} times its size", kHighestRatio),
              "If it is a recording, unpack it yourself and open that");
        }
        if (!(target << piece).flush()) {
          throw Error(source.place(),
                      "there is no room to unpack it in " + path_.parent_path().string(),
                      "Set TMPDIR to a folder with more free space");
        }
      });
    }
  } catch (const Malformed& fault) {
    if (written == 0) {
      throw Error(source.place(), fmt::format("it cannot be unpacked ({})", fault.what()),
                  "Copy it again from the recorder");
    }
    notices.push_back(inputWarning(
        "damaged_file", source.place(),
        fmt::format(
            "unpacking stopped after {} ({}); what came before is read, but may be damaged too",
            formatBytes(written), fault.what())));
  }
}

}  // namespace boresight
