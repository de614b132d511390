#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "server/media/floor_passage.hpp"
#include "server/media/party_channels.hpp"
#include "server/media/port_pool.hpp"
#include "stack/media/floor_server.hpp"

namespace mcptt::server {

// A call's media on its worker: the two parties' channels, and the floor between them.
class CallRelay final : private media::FloorServer::Owner {
 public:
  struct Setup {
    media::PerSide<PortGroup::Place> places;
    CallDescription description;
    media::PerSide<bool> emergency;
    std::weak_ptr<std::function<void()>> inactive;  // to be locked on the signalling loop only
    Loop* signalling;
    Instant started;  // by that loop
    Stopwatch stopwatch;
  };

  CallRelay(Loop& loop, WorkerTally& tally, std::uint64_t id, Setup setup);

  void update(media::Side side, LegDescription description);
  void set_emergency(media::Side side, bool emergency);
  void request_floor(media::Side side);
  void label(const std::string& call);
  // `redirected` says that the party may have missed what was sent on that channel so far.
  void receive(media::Side from, Channel channel, std::string_view datagram, bool redirected);

 private:
  // Its channels are the call's own, or those of a pre-established session.
  struct Leg {
    std::optional<PartyChannels> own;
    StandingPlace session;
    bool sends = true;
    bool receives = true;
  };

  void open(media::Side side, const PortGroup::Place& place);
  bool describe(media::Side side, LegDescription& description);
  void on_rtp(media::Side from, std::string_view datagram);
  void on_control(media::Side from, std::string_view datagram, bool redirected);
  void send(media::Side to, Channel channel, std::string_view datagram);
  void repeat_floor_state(media::Side to);

  void send_floor_packet(media::Side to, std::string_view packet) override;
  void floor_granted() override;
  void floor_request_met(Instant taken_up) override;
  void floor_denied(media::DenyCause cause) override { tally_.count_denial(cause); }
  void floor_inactive() override;

  Loop& loop_;
  Loop& signalling_;
  WorkerTally& tally_;
  Stopwatch stopwatch_;
  std::uint64_t id_;
  std::weak_ptr<std::function<void()>> inactive_;
  media::PerSide<Leg> legs_;
  std::optional<media::FloorServer> floor_;
  std::unique_ptr<FloorPassage> passage_;  // in its place, when another server controls the floor
};

}  // namespace mcptt::server
