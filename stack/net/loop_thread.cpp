#include "stack/net/loop_thread.hpp"

#include <pthread.h>

namespace mcptt::net {

LoopThread::LoopThread(EventLoop& loop, const std::string& name)
    : loop_(loop), thread_([&loop, name = name.substr(0, 15)] {
        pthread_setname_np(pthread_self(), name.c_str());
        loop.run();
      }) {}

LoopThread::~LoopThread() {
  loop_.post([&loop = loop_] { loop.stop(); });
  thread_.join();
}

}  // namespace mcptt::net
