#include <fmt/core.h>

#include "policy/profile.hpp"
#include "policy/service_config.hpp"
#include "policy/xml_duration.hpp"
#include "tests/files/files.hpp"
#include "tests/stack/bodies/schema.hpp"

namespace mcptt::policy {
namespace {

Result<Profile> profile_holding(const std::string& content) {
  return parse_profile("<mcptt-user-profile XUI-URI='sip:ann@example.org'>\n" + content +
                       "</mcptt-user-profile>");
}

std::string rule_with(const std::string& actions) {
  return "<cp:ruleset><cp:rule><cp:actions>" + actions + "</cp:actions></cp:rule></cp:ruleset>";
}

std::string list_entry(const std::string& uri) {
  return "<PrivateCallURI><uri-entry>" + uri + "</uri-entry></PrivateCallURI>";
}

std::string call_list(const std::string& entries) {
  return "<Common><PrivateCall><PrivateCallList>" + entries + "</PrivateCallList></PrivateCall></Common>";
}

McpttId id_of(std::string_view uri) { return McpttId::parse(uri).value(); }

TEST(ProfileDocument, AnEmptyOneIsEnabledAndGrantsNothing) {
  EXPECT_EQ(profile_holding("").value(), Profile{.id = id_of("sip:ann@example.org")});
  EXPECT_FALSE(profile_holding("<Status>0</Status>").value().enabled);
}

TEST(ProfileDocument, EachElementGrantsItsOwnPermissionInAnyOfThePlaces) {
  for (std::size_t i = 0; i < permission_count; ++i) {
    const std::string name(element_name(static_cast<Permission>(i)));
    const auto grant = fmt::format("<{0}>true</{0}>", name);
    for (const auto& content : {rule_with(grant), rule_with("<anyExt>" + grant + "</anyExt>"),
                                "<OnNetwork><anyExt>" + grant + "</anyExt></OnNetwork>"}) {
      EXPECT_EQ(profile_holding(content).value().permissions.to_ulong(), 1UL << i) << content;
    }
    EXPECT_TRUE(profile_holding("<OffNetwork><anyExt>" + grant + "</anyExt></OffNetwork>")
                    .value()
                    .permissions.none());
  }
  EXPECT_EQ(permission_named("allow-call-fwd-manual-any"), Permission::manual_call_forwarding);
}

TEST(ProfileDocument, RulesAreUnited) {
  const auto profile =
      profile_holding(
          rule_with(
              "<allow-private-call>1</allow-private-call></cp:actions></cp:rule><cp:rule><cp:actions>"
              "<allow-private-call>false</allow-private-call><allow-manual-commencement>true</"
              "allow-manual-commencement>"
              "<allow-force-auto-answer>false</allow-force-auto-answer><allow-regroup>maybe</allow-regroup>"))
          .value();
  EXPECT_TRUE(profile.allows(Permission::private_call));
  EXPECT_TRUE(profile.allows(Permission::manual_commencement));
  EXPECT_EQ(profile.permissions.count(), 2);
}

TEST(ProfileDocument, ListsHoldCanonicalIdentities) {
  const auto profile =
      profile_holding(
          call_list(list_entry("tel:+1-555-0100") + list_entry("sip:ben@EXAMPLE.org")) +
          call_list(list_entry("sip:ben@example.org")) +
          rule_with(
              "<anyExt><IncomingPrivateCallList>" + list_entry("sip:cy@example.org") +
              "</IncomingPrivateCallList>" +
              "<user-max-simultaneous-authorizations>3</user-max-simultaneous-authorizations></anyExt>"))
          .value();
  EXPECT_EQ(profile.private_call_list.users(),
            (std::vector{id_of("sip:ben@example.org"), id_of("tel:+15550100")}));
  EXPECT_TRUE(profile.incoming_call_list.contains(id_of("sip:cy@example.org")));
  EXPECT_FALSE(profile.incoming_call_list.contains(id_of("sip:ben@example.org")));
  EXPECT_EQ(profile.max_authorizations, 3);
  EXPECT_TRUE(
      profile_holding(call_list("<PrivateCallProSeUser/><anyExt/>")).value().private_call_list.empty());
}

TEST(ProfileDocument, FaultsAreRefusedWithLineAndCause) {
  const auto error = [](const std::string& content) { return profile_holding(content).error().describe(); };
  EXPECT_EQ(error(call_list("\n" + list_entry("ben@example.org"))),
            "line 3: <uri-entry> is not a sip: or tel: URI");
  EXPECT_EQ(error(call_list("<PrivateCallURI/>")), "line 2: <PrivateCallURI> has no <uri-entry>");
  EXPECT_EQ(error(rule_with("<allow-private-call>yes</allow-private-call>")),
            "line 2: <allow-private-call> is neither true nor false");
  EXPECT_EQ(error("<Status/>"), "line 2: <Status> is neither true nor false");
  EXPECT_EQ(error("<Common><MCPTTUserID><uri-entry>sip:a@x</uri-entry></MCPTTUserID>\n"
                  "<MCPTTUserID><uri-entry>sip:b@x</uri-entry></MCPTTUserID></Common>"),
            "line 3: <MCPTTUserID> names a second user");
  EXPECT_EQ(parse_profile("<profile/>").error().describe(),
            "line 1: the root element is not <mcptt-user-profile>");
  EXPECT_FALSE(parse_profile("<mcptt-user-profile XUI-URI='urn:x'/>"));
}

TEST(XmlDuration, EveryUnitAndFractionsAreRead) {
  EXPECT_EQ(parse_xml_duration("P1Y2M3DT4H5M6.25S").value(), (365 + 60 + 3) * 24h + 4h + 5min + 6250ms);
  EXPECT_EQ(parse_xml_duration("PT90M").value(), 90min);
  EXPECT_EQ(parse_xml_duration("-PT.5S").value(), -500ms);
  EXPECT_EQ(parse_xml_duration("P0D").value(), 0s);
  EXPECT_EQ(parse_xml_duration("PT0.00000000001S").value(), 1ns);
}

TEST(XmlDuration, OtherTextAndOverflowAreRefused) {
  for (const char* text : {"", "30", "P", "PT", "P1DT", "PT30", "P30S", "PT1S1M", "PT1S1S", "PT1.5M", "PT.S",
                           "PTS", "PT1.2.3S", "PT-1S", "pt1s"}) {
    EXPECT_EQ(parse_xml_duration(text).error().message, "is not a duration such as PT30S") << text;
  }
  for (const char* text :
       {"P101Y", "P100Y1200M36500D", "P100YT1S", "PT9223372036854775807S", "PT99999999999999999999S"}) {
    EXPECT_EQ(parse_xml_duration(text).error().message, "is longer than 100 years") << text;
  }
}

Result<ServiceConfig> on_network(const std::string& content) {
  return parse_service_config("<service-configuration-info><service-configuration-params><on-network>\n" +
                              content +
                              "</on-network></service-configuration-params></service-configuration-info>");
}

TEST(ServiceConfigDocument, WhatIsMissingKeepsItsDefault) {
  EXPECT_EQ(parse_service_config("<service-configuration-info/>").value(), ServiceConfig{});
  EXPECT_EQ(on_network("<private-call/>").value(), ServiceConfig{});
}

TEST(ServiceConfigDocument, EachElementSetsItsOwnValue) {
  const auto config = on_network(R"(
      <private-call><hang-time>PT14S</hang-time>
        <max-duration-with-floor-control>PT1H</max-duration-with-floor-control>
        <max-duration-without-floor-control>PT2H</max-duration-without-floor-control></private-call>
      <num-levels-priority-hierarchy>8</num-levels-priority-hierarchy>
      <transmit-time><time-limit>PT12S</time-limit></transmit-time>
      <floor-control-queue><depth>0</depth></floor-control-queue>
      <fc-timers-counters><T1-end-of-rtp-media>PT1S</T1-end-of-rtp-media>
        <T3-stop-talking-grace>PT13S</T3-stop-talking-grace><T7-floor-idle>PT7S</T7-floor-idle>
        <T8-floor-revoke>PT8S</T8-floor-revoke><T20-floor-granted>PT0.2S</T20-floor-granted>
        <C7-floor-idle>7</C7-floor-idle><C20-floor-granted>20</C20-floor-granted></fc-timers-counters>
      <anyExt><max-simultaneous-authorizations>2</max-simultaneous-authorizations></anyExt>)");
  EXPECT_EQ(config.value(),
            (ServiceConfig{"", {1s, 12s, 13s, 14s, 7s, 8s, 200ms, 7, 20, 0}, 1h, 2h, std::nullopt, 8, 2}));
}

TEST(ServiceConfigDocument, SessionControlHasItsOwnTimersAndCounters) {
  const auto with = [](const std::string& elements) {
    return on_network("<fc-timers-counters>" + elements + "</fc-timers-counters>");
  };
  EXPECT_EQ(with("").value().session_control, (media::SessionControlTimers{2s, 2s, 3, 3}));
  EXPECT_EQ(with("<T55-connect>PT0.5S</T55-connect><T56-disconnect>PT4S</T56-disconnect>"
                 "<C55-connect>5</C55-connect><C56-disconnect>6</C56-disconnect>")
                .value()
                .session_control,
            (media::SessionControlTimers{500ms, 4s, 5, 6}));
  EXPECT_EQ(with("<T56-disconnect>PT0S</T56-disconnect>").error().describe(),
            "line 2: <T56-disconnect> must be at least a millisecond");
  EXPECT_EQ(with("<C55-connect>0</C55-connect>").error().describe(),
            "line 2: <C55-connect> is not a number from 1 to 65535");
}

TEST(ServiceConfigDocument, ProtectionIsDemandedOnlyByItsOwnElement) {
  const auto with = [](const std::string& elements) {
    return on_network("<signalling-protection>" + elements + "</signalling-protection>");
  };
  EXPECT_EQ(with("").value(), ServiceConfig{});
  EXPECT_EQ(with("<integrity-protection>false</integrity-protection>").value(), ServiceConfig{});
  EXPECT_EQ(with("<confidentiality-protection>true</confidentiality-protection>").value(),
            ServiceConfig{.demands_confidentiality = true});
  EXPECT_EQ(with("<integrity-protection/>").value(), ServiceConfig{.demands_integrity = true});
  EXPECT_EQ(with("<integrity-protection>yes</integrity-protection>").error().line, 2);
}

TEST(ServiceConfigDocument, ZeroLiftsALimit) {
  const auto config =
      on_network(
          "<private-call><hang-time>PT0S</hang-time>"
          "<max-duration-with-floor-control>PT0S</max-duration-with-floor-control></private-call>")
          .value();
  EXPECT_EQ(config.floor.inactivity, 0s);
  EXPECT_FALSE(config.max_duration_with_floor_control);
}

TEST(ServiceConfigDocument, FaultsAreRefusedWithLineAndCause) {
  const auto error = [](const std::string& content) { return on_network(content).error().describe(); };
  EXPECT_EQ(error("<fc-timers-counters>\n<T8-floor-revoke>PT0S</T8-floor-revoke></fc-timers-counters>"),
            "line 3: <T8-floor-revoke> must be at least a millisecond");
  EXPECT_EQ(error("<private-call><hang-time>-PT1S</hang-time></private-call>"),
            "line 2: <hang-time> is negative");
  EXPECT_EQ(error("<transmit-time><time-limit>30</time-limit></transmit-time>"),
            "line 2: <time-limit> is not a duration such as PT30S");
  EXPECT_EQ(error("<num-levels-priority-hierarchy>3</num-levels-priority-hierarchy>"),
            "line 2: <num-levels-priority-hierarchy> is not a number from 4 to 256");
  EXPECT_EQ(error("<normal-resource-priority><resource-priority-namespace>a&#10;Via: b"
                  "</resource-priority-namespace></normal-resource-priority>"),
            "line 2: <resource-priority-namespace> is not a SIP token without a dot");
}

TEST(PolicyDocuments, ThoseOfOtherImplementationsLoad) {
  SKIP_WITHOUT_SHARED();
  EXPECT_EQ(parse_profile(test::contents_of(test::shared_path("samples/12-user-profile-mcop.xml"))).value(),
            Profile{.id = id_of("sip:police_chief@example.org")});
  EXPECT_EQ(parse_service_config(test::contents_of(test::shared_path("samples/13-service-config-cims.xml")))
                .value(),
            (ServiceConfig{.domain = "ptt.example.org",
                           .normal_resource_priority = "mcpttp.0",
                           .emergency_resource_priority = "mcpttp.14"}));
}

std::string sample_user_path(const std::string& name) {
  return test::source_path("config/samples/users/" + name + ".xml");
}

TEST(PolicyDocuments, OurSamplesMeanWhatTheirCommentsSay) {
  const UserList only_bob({id_of("sip:bob@mcptt.example.org")});
  for (const std::string name : {"alice", "bob", "carol", "dave"}) {
    SCOPED_TRACE(name);
    const auto profile = parse_profile(test::contents_of(sample_user_path(name))).value();
    EXPECT_EQ(profile.id, id_of("sip:" + name + "@mcptt.example.org"));
    for (const auto permission : {Permission::private_call, Permission::private_call_participation,
                                  Permission::automatic_commencement, Permission::manual_commencement}) {
      EXPECT_TRUE(profile.allows(permission));
    }
    EXPECT_EQ(profile.allows(Permission::force_auto_answer), name == "alice");
    EXPECT_EQ(profile.allows(Permission::location_when_talking), name == "alice");
    EXPECT_EQ(profile.allows(Permission::remotely_initiated_call), name == "alice");
    for (const auto permission :
         {Permission::private_call_to_any_user, Permission::private_call_from_any_user,
          Permission::emergency_private_call, Permission::first_to_answer_call, Permission::call_transfer,
          Permission::manual_call_forwarding, Permission::request_call_back}) {
      EXPECT_EQ(profile.allows(permission), name != "dave");
    }
    EXPECT_EQ(profile.aliases.empty(), name == "dave");
    EXPECT_FALSE(profile.allows(Permission::call_forwarding_on));
    EXPECT_EQ(profile.private_call_list, name == "dave" ? only_bob : UserList());
    EXPECT_EQ(profile.incoming_call_list, profile.private_call_list);
  }
  const auto config =
      parse_service_config(test::contents_of(test::source_path("config/samples/service-config.xml")));
  EXPECT_EQ(config.value().floor.inactivity, 30s);
}

TEST(PolicyDocuments, OurSamplesFitTheSchemas) {
  SKIP_WITHOUT_SHARED();
  for (const std::string name : {"alice", "bob", "carol", "dave"}) {
    EXPECT_TRUE(test::fits_schema(sample_user_path(name), "mcptt-user-profile.xsd"));
  }
  EXPECT_TRUE(
      test::fits_schema(test::source_path("config/samples/service-config.xml"), "mcptt-service-config.xsd"));
  EXPECT_FALSE(test::fits_schema(sample_user_path("bob"), "mcptt-service-config.xsd"));
}

}  // namespace
}  // namespace mcptt::policy
