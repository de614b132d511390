#include "client/audio/sound_file.hpp"

#include <sndfile.h>

namespace mcptt::client {

void CloseSoundFile::operator()(SNDFILE* file) const { sf_close(file); }

}  // namespace mcptt::client
