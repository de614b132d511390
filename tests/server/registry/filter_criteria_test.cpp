// deploy/initial-filter-criteria.xml, evaluated as an S-CSCF would (TS 29.228 annex B).
#include <map>
#include <regex>
#include <set>

#include "stack/bodies/xml.hpp"
#include "stack/sip/parser.hpp"
#include "tests/files/files.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

class FilterCriteria : public System {
 protected:
  static constexpr std::string_view originating = "0";

  static bool fits(std::string_view text, bodies::XmlElement pattern) {
    return std::regex_match(std::string(text), std::regex(std::string(pattern.text()), std::regex::extended));
  }

  static bool holds(bodies::XmlElement point, const sip::Message& request, std::string_view session_case) {
    if (const auto method = point.child("Method")) return method.text() == request.method_name;
    if (const auto wanted = point.child("SessionCase")) return wanted.text() == session_case;
    if (const auto uri = point.child("RequestURI")) return fits(request.request_uri, uri);
    const auto value = request.header(point.child("SIPHeader").child("Header").text());
    return value && fits(*value, point.child("SIPHeader").child("Content"));
  }

  std::size_t triggers(const std::string& text, std::string_view session_case) const {
    const auto request = sip::parse(text).message;
    std::size_t count = 0;
    for (const auto criteria : document_.root().child("ServiceProfile").children("InitialFilterCriteria")) {
      EXPECT_EQ(criteria.child("TriggerPoint").child("ConditionTypeCNF").text(), "1");
      std::map<std::string_view, bool> groups;
      for (const auto point : criteria.child("TriggerPoint").children("SPT")) {
        const bool negated = point.child("ConditionNegated").text() == "1";
        groups[point.child("Group").text()] |= holds(point, request, session_case) != negated;
      }
      if (std::all_of(groups.begin(), groups.end(), [](const auto& group) { return group.second; })) ++count;
    }
    return count;
  }

  // Leaves every kind of request that our client and server send outside a dialog on the wire.
  void use_every_method() {
    ProfileDocument profile{"alice"};
    profile.permissions.insert("allow-request-private-call-call-back");
    auto& alice = add_user(profile, [](client::Settings& settings) {
      settings.authorisation = client::Settings::Authorisation::by_register;
      settings.sessions = 1;
    });
    auto& bob = add_user("bob");
    alice.call(bob);
    alice.hang_up();
    bob.call(alice);
    bob.hang_up();
    must(alice.engine().request_call_back(bob.id()));
    alice.engine().activate_alias(FunctionalAlias::parse(uri_of("medic")).value());
    must(alice.engine().report_location({}));
    network.advance(1s);
    alice.log_off();
  }

  std::vector<Sip> initial_requests(bool to_server) const {
    std::vector<Sip> requests;
    for (const auto& packet : network.packets()) {
      if (sip::parse(packet.bytes).defect || (packet.to == address("192.0.2.1:5060")) != to_server) continue;
      Sip one(packet.bytes, packet.protocol, packet.from);
      if (one.message.is_request() && one.message.to.tag().empty()) requests.push_back(std::move(one));
    }
    return requests;
  }

 private:
  std::string xml_ = contents_of(source_path("deploy/initial-filter-criteria.xml"));
  bodies::XmlDocument document_ = must(bodies::XmlDocument::parse(xml_, "IMSSubscription"));
};

TEST_F(FilterCriteria, BringEachRequestOfOurClientOnce) {
  use_every_method();
  std::set<std::string> kinds;
  for (const auto& request : initial_requests(true)) {
    kinds.insert(request.kind() + request.header("Event"));
    EXPECT_EQ(triggers(request.text, originating), 1U) << request.text;
    // As the P-CSCF passes it on.
    const auto asserted =
        std::regex_replace(request.text, std::regex("P-Preferred-Service"), "P-Asserted-Service");
    EXPECT_EQ(triggers(asserted, originating), 1U) << asserted;
  }
  EXPECT_EQ(kinds, (std::set<std::string>{"REGISTER", "INVITE", "REFER", "MESSAGE", "PUBLISHpoc-settings",
                                          "PUBLISHpresence", "SUBSCRIBEpresence"}));
}

TEST_F(FilterCriteria, LetOurRequestsGoOnToTheUser) {
  use_every_method();
  std::set<std::string> kinds;
  for (const auto& request : initial_requests(false)) {
    kinds.insert(request.kind());
    for (const char* terminating : {"1", "2"})
      EXPECT_EQ(triggers(request.text, terminating), 0U) << request.text;
  }
  EXPECT_EQ(kinds, (std::set<std::string>{"INVITE", "MESSAGE"}));
}

TEST_F(FilterCriteria, LeaveAUsersOtherServicesAlone) {
  auto& phone = add_peer();
  const std::string telephony = "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mmtel\r\n";
  for (const auto& request :
       {phone.write("INVITE", "tel:+15550100", telephony), phone.write("MESSAGE", "sip:bob@ims.example.org"),
        phone.write("SUBSCRIBE", phone.identity, "Event: reg\r\n"),
        phone.write("PUBLISH", phone.identity, "Event: presence\r\n")})
    EXPECT_EQ(triggers(request, originating), 0U) << request;
}

}  // namespace
}  // namespace mcptt::test
