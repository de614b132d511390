#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "client/audio/sound_file.hpp"
#include "stack/base/result.hpp"

namespace mcptt::client {

// Writes 16 kHz mono. The file is complete after every append, so it survives the death of the process.
class WavRecorder {
 public:
  // Replaces any file at `path`.
  static Result<WavRecorder> create(const std::string& path);

  Result<> append(std::span<const std::int16_t> samples);

 private:
  WavRecorder(std::string path, SoundFile file) : path_(std::move(path)), file_(std::move(file)) {}

  std::string path_;
  SoundFile file_;
};

}  // namespace mcptt::client
