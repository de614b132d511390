// What tshark makes of a real server's trace, with no option that says how to dissect it.
#include <fmt/core.h>

#include "stack/http/client.hpp"
#include "tests/programs/keyed_site.hpp"

namespace mcptt::test {
namespace {

class TraceCapture : public KeyedSite {
 protected:
  static std::string trace_of(const std::string& name) {
    return "/api/v1/users/sip:" + name + "@mcptt.example.org/trace";
  }

  std::string request(std::string method, std::string target) const {
    http::Client admin(Url::parse("http://" + admin_address()).value());
    const auto response = admin.send(
        {std::move(method), std::move(target), {{"Authorization", "Bearer " + std::string(admin_token)}}});
    EXPECT_EQ(response.value().status / 100, 2U) << response->body;
    return response->body;
  }
  void trace_both() const {
    for (const auto* name : {"alice", "bob"}) request("PUT", trace_of(name));
  }

  // "protocols;method;status;APP name;APP subtype;floor priority;source;decision;comment;faults" for each
  // record.
  std::string dissect(const std::string& target) {
    captured = request("GET", target);
    Arguments command{"tshark", "-n",     "-r", folder.write("trace.pcapng", captured),
                      "-T",     "fields", "-E", "separator=;"};
    for (const char* field : {"_ws.col.Protocol", "sip.CSeq.method", "sip.Status-Code", "rtcp.app.name",
                              "rtcp.app.subtype", "rtcp.app_data.mcptt.priority", "_ws.col.Source",
                              "syslog.msg", "frame.comment", "_ws.malformed", "_ws.expert"}) {
      command.insert(command.end(), {"-e", field});
    }
    const auto tshark = run(command);
    EXPECT_TRUE(tshark->exits_with(0));
    for (const char* fault : {"Malformed", "(Warning/", "(Error/"})
      EXPECT_FALSE(holds(tshark->output(), fault)) << tshark->output();
    return tshark->output();
  }

  void make_a_call(const Arguments& alices, const Arguments& bobs, const std::string& first = {}) const {
    const auto bob = authorised("bob", bobs);
    if (!first.empty()) {
      ASSERT_TRUE(bob->prints("session_opened"));
    }
    ASSERT_TRUE(plays(client("alice", alices), first + "call bob\ntone 0.2\nwait floor_idle\nhangup\n"));
    ASSERT_TRUE(plays(bob, "wait call_ended\n"));
  }

  std::string captured;
};

TEST_F(TraceCapture, CallsLadderHasBothLegsTheFloorAndTheDecisions) {
  transport = "udp";
  open();
  trace_both();
  make_a_call({}, {"--register"});
  ASSERT_TRUE(server->prints("event=call "));
  const std::string_view log = server->output();
  const auto call = cut(cut(log.substr(log.find(" call_id=")), '=').second, '\n').first;

  const auto records = dissect("/api/v1/ladder.pcap?call_id=" + percent_encode(call));
  EXPECT_EQ(occurrences(records, "/XML;INVITE;;"), 2U) << records;
  EXPECT_TRUE(holds(records, "RTCP;;;MCPT;1;0;127.0.0.1;;sip:alice@mcptt.example.org;"));
  EXPECT_TRUE(holds(records, "RTCP;;;MCPT;2;;127.0.0.1;;sip:bob@mcptt.example.org;"));
  EXPECT_TRUE(holds(records, ";Incoming call allowed; From: sip:alice@mcptt.example.org; To: sip:bob@"));
  EXPECT_FALSE(holds(records, "REGISTER"));
  EXPECT_TRUE(holds(dissect(trace_of("bob") + ".pcap"), ";REGISTER;200;"));
}

TEST_F(TraceCapture, TlsOverIpv6IsInClear) {
  host = "[::1]";
  transport = "tls";
  const auto own = authority.issue("sip", "IP:::1");
  open(fmt::format("sip.certificate_file = '{}'\nsip.key_file = '{}'\n", own.certificate, own.key));
  trace_both();
  const Arguments trusting{"--ca-file", authority.ca_file()};
  make_a_call(trusting, trusting);
  const auto records = dissect(trace_of("alice") + ".pcap");
  EXPECT_TRUE(holds(records, ";INVITE;200;;;;::1;"));
  EXPECT_TRUE(holds(records, ";MCPT;1;0;::1;"));
}

TEST_F(TraceCapture, SecuredCallsShowTheirFloorAndNoSecret) {
  open_with_keys();
  trace_both();
  const auto token = token_for("sip:alice@mcptt.example.org", "service", "token.secret");
  const Arguments alices = keyed("alice", {"--token-file", folder.write("alice.token", token)});
  make_a_call(alices, keyed("bob"));
  make_a_call(joined(alices, {"--sessions", "1"}), keyed("bob", {"--sessions", "1"}),
              "wait session_opened\n");

  const auto records = dissect(trace_of("alice") + ".pcap");
  EXPECT_GE(occurrences(records, ";MCPT;1;0;"), 2U) << records;
  EXPECT_TRUE(holds(records, ";MCPC;16;"));
  EXPECT_TRUE(holds(records, ";PUBLISH;200;"));
  EXPECT_TRUE(holds(captured, "a=removed:key-mgmt"));
  for (const auto secret :
       {std::string_view(token), std::string_view("CipherValue"), std::string_view("mikey ")})
    EXPECT_FALSE(holds(captured, secret));
  EXPECT_TRUE(holds(dissect(trace_of("bob") + ".pcap"), ";MCPC;16;"));
}

TEST_F(TraceCapture, MessageOfSixtyKilobytesIsOneRecord) {
  open();
  trace_both();
  const std::string body = "<a>" + std::string(60'000, 'x') + "</a>";
  const auto message = fmt::format(
      "MESSAGE sip:mcptt-pf@mcptt.example.org SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.1:{};branch=z9hG4bK1\r\n"
      "From: <sip:alice@mcptt.example.org>;tag=1\r\nTo: <sip:a@b>\r\nCall-ID: 1\r\nCSeq: 1 MESSAGE\r\n"
      "Authorization: Digest response=\"1\"\r\nContent-Type: application/xml\r\nContent-Length: {}\r\n\r\n{}",
      ports[2], body.size(), body);
  const auto socket = net::Socket::bind_udp(loopback_port(ports[2]));
  ASSERT_TRUE(socket && socket->connect(loopback_port(ports[0])));
  ASSERT_GT(send(socket->descriptor(), message.data(), message.size(), 0), 0);
  transport = "udp";
  authorised("bob");  // by the same socket of the server, and so after it

  const auto records = dissect(trace_of("alice") + ".pcap");
  EXPECT_TRUE(holds(records, "SIP/XML;MESSAGE;;"));
  EXPECT_TRUE(holds(records, "MESSAGE refused: 415"));
  EXPECT_GT(captured.size(), body.size());
}

}  // namespace
}  // namespace mcptt::test
