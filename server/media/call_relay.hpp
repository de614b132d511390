#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "server/media/call_description.hpp"
#include "server/media/shared_port.hpp"
#include "stack/media/floor_server.hpp"

namespace mcptt::server {

// A call's media on its worker: six channels, and the floor between them.
class CallRelay final : private media::FloorServer::Owner {
 public:
  struct Setup {
    media::PerSide<SocketGroup*> sockets;
    CallDescription description;
    media::PerSide<bool> emergency;
    std::weak_ptr<std::function<void()>> inactive;  // to be locked on the signalling loop only
    Loop* signalling;
  };

  CallRelay(Loop& loop, WorkerTally& tally, Setup setup);

  void update(media::Side side, LegDescription description);
  void set_emergency(media::Side side, bool emergency);
  void request_floor(media::Side side);

 private:
  struct Leg {
    MediaChannel rtp;
    MediaChannel rtcp;
    MediaChannel control;
    bool sends = true;
    bool receives = true;
  };

  Leg make_leg(media::Side side, SocketGroup& sockets);
  bool describe(media::Side side, const LegDescription& description);
  void on_rtp(media::Side from, std::string_view datagram);
  void on_control(media::Side from, std::string_view datagram, bool redirected);
  void relay(MediaChannel& to, std::string_view datagram);

  void send_floor_packet(media::Side to, std::string_view packet) override;
  void floor_granted() override;
  void floor_inactive() override;

  Loop& loop_;
  Loop& signalling_;
  WorkerTally& tally_;
  std::weak_ptr<std::function<void()>> inactive_;
  media::PerSide<Leg> legs_;
  std::optional<media::FloorServer> floor_;
};

}  // namespace mcptt::server
