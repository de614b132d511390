#pragma once

#include <memory>

struct sf_private_tag;

namespace mcptt::client {

struct CloseSoundFile {
  void operator()(sf_private_tag* file) const;
};

// Owns libsndfile's SNDFILE.
using SoundFile = std::unique_ptr<sf_private_tag, CloseSoundFile>;

}  // namespace mcptt::client
