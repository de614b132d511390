#include <fmt/core.h>

#include <random>

#include "config/settings.hpp"
#include "tests/files/files.hpp"

namespace mcptt::config {
namespace {

// Two lines, so that what a test adds starts on line 3.
const std::string minimal = "domain = \"MCPTT.example.org\"\nauth.hs256_secret_file = \"token.secret\"\n";

// The base point of P-256.
const std::string public_keys = R"({"keys":[{"kty":"EC","crv":"P-256",
  "x":"axfR8uEsQkf4vOblY6RA8ncDfYEt6zOg9KE5RdiYwpY","y":"T-NC4v4af5uO5-tKfA-eFivOM1drMV7Oy7ZAaDe_UfU"}]})";

std::string partner(const std::string& domain) {
  return "[[partner]]\ndomain = '" + domain + "'\npsi = 'sip:pf@" + domain +
         "'\nnext_hop = 'sip:127.0.0.2;transport=udp'\ntrusted = ['127.0.0.2/32']\n";
}

const std::string everything = R"(domain = "mcptt.example.org"
psi = "sip:ptt@core.example.org"
[sip]
listen = ["tcp:[::1]:5070"]
session_expires = 90
max_connections = 5
receive_buffer = 65_536
[ims]
trusted = ["192.0.2.0/24", "::1"]
next_hop = "sip:127.0.0.1:5080;transport=udp"
[media]
addresses = ["192.0.2.1", "::1"]
ports = "30000-30999"
port_groups = 4
workers = 0
[auth]
hs256_secret_file = "token.secret"
jwks_file = "keys/jwks.json"
issuer = "idms"
audience = "ptt"
[database]
url = "sqlite:data/ptt.db"
[admin]
listen = "0.0.0.0:9090"
allow_clear_text = true
token_file = "admin.token"
[limits]
calls_per_user = 0
calls = 7
devices_per_user = 3
[calls]
ring_limit = 20
default_answer_mode = "manual"
[floor]
max_priority = 50
preemptive_priority = 40
[log]
level = "warning"
)" + partner("a.example") + partner("b.example");

class SettingsFile : public testing::Test {
 protected:
  SettingsFile() {
    folder.write("token.secret", "s\n");
    folder.write("admin.token", "let me in\r\n");
    folder.write("keys/jwks.json", public_keys);
  }

  Result<Settings> load(const std::string& text) { return load_settings(folder.write("mcpttd.toml", text)); }

  Settings accepted(const std::string& text) {
    const auto settings = load(text);
    if (!settings) ADD_FAILURE() << settings.error().message;
    return settings.value_or(Settings());
  }

  // The error, with paths as seen from the folder.
  std::string fault(const std::string& text) {
    const auto settings = load(text);
    std::string message = settings ? "accepted" : settings.error().describe();
    for (std::size_t at = 0; (at = message.find(folder.path())) != std::string::npos;)
      message.erase(at, folder.path().size());
    return message;
  }

  void expect_fault(const std::string& text, int line, const std::string& words) {
    const auto message = fault(text);
    EXPECT_TRUE(message.starts_with("mcpttd.toml:" + std::to_string(line) + ": ")) << message;
    EXPECT_NE(message.find(words), std::string::npos) << message << "\nlacks: " << words;
  }

  test::TemporaryFolder folder;
};

TEST_F(SettingsFile, ADomainAndAKeyAreEnough) {
  const auto settings = accepted(minimal);
  EXPECT_EQ(settings.domain, "mcptt.example.org");
  EXPECT_EQ(settings.psi.str(), "sip:mcptt-pf@mcptt.example.org");
  ASSERT_EQ(settings.sip.listen.size(), 2U);
  EXPECT_EQ(settings.sip.listen[0].to_string(), "udp:127.0.0.1:5060");
  EXPECT_EQ(settings.sip.listen[1].to_string(), "tcp:127.0.0.1:5060");
  EXPECT_EQ(settings.admin.listen.to_string(), "127.0.0.1:8080");
  EXPECT_EQ(settings.database.url, "sqlite:" + folder.path("state.db"));
  EXPECT_FALSE(settings.ims || settings.admin.token || settings.media.workers ||
               settings.calls.default_answer_mode);
}

TEST_F(SettingsFile, EverySettingReachesItsMember) {
  const auto s = accepted(everything);
  EXPECT_EQ(s.psi.str(), "sip:ptt@core.example.org");
  EXPECT_EQ(s.sip.listen.at(0).to_string(), "tcp:[::1]:5070");
  EXPECT_EQ(s.sip.session_expires, 90s);
  EXPECT_EQ(s.sip.max_connections, 5U);
  EXPECT_EQ(s.sip.receive_buffer, 65'536U);
  EXPECT_EQ(s.ims.value().trusted.at(0).prefix, 24U);
  EXPECT_EQ(s.ims.value().next_hop, NextHop::parse("sip:127.0.0.1:5080;transport=udp"));
  EXPECT_EQ(s.media.addresses.at(1).to_string(), "::1");
  EXPECT_EQ(s.media.ports, (PortRange{30'000, 30'999}));
  EXPECT_EQ(s.media.port_groups, 4U);
  EXPECT_EQ(s.media.workers, 0U);
  EXPECT_EQ(s.auth.hs256_secret, "s");
  EXPECT_EQ(s.auth.jwks, public_keys);
  EXPECT_EQ(s.auth.issuer, "idms");
  EXPECT_EQ(s.auth.audience, "ptt");
  EXPECT_EQ(s.database.url, "sqlite:" + folder.path("data/ptt.db"));
  EXPECT_EQ(s.admin.listen.to_string(), "0.0.0.0:9090");
  EXPECT_EQ(s.admin.token, "let me in");
  EXPECT_EQ(s.limits.calls_per_user, 0U);
  EXPECT_EQ(s.limits.calls, 7U);
  EXPECT_EQ(s.limits.devices_per_user, 3U);
  EXPECT_EQ(s.calls.ring_limit, 20s);
  EXPECT_EQ(s.calls.default_answer_mode, AnswerMode::manual);
  EXPECT_EQ(s.floor.max_priority, 50);
  EXPECT_EQ(s.floor.preemptive_priority, 40);
  EXPECT_EQ(s.log.level, Severity::warning);
  EXPECT_EQ(s.partners.at(1).domain, "b.example");
  EXPECT_EQ(s.partners.at(1).psi.str(), "sip:pf@b.example");
  EXPECT_EQ(s.partners.at(1).next_hop, NextHop::parse("sip:127.0.0.2:5060;transport=udp").value());
  EXPECT_EQ(s.partners.at(1).trusted.size(), 1U);
}

TEST_F(SettingsFile, SessionsNeedNoSettingsAndEachOfTheirsReachesItsMember) {
  const auto usual = accepted(minimal);
  EXPECT_EQ(usual.limits.sessions_per_user, 16U);
  EXPECT_FALSE(usual.sessions.psi || usual.sessions.require_resource_sharing ||
               usual.sessions.confirm_answers);
  EXPECT_EQ(accepted(minimal + "limits.sessions_per_user = 0").limits.sessions_per_user, 0U);
  EXPECT_EQ(accepted(minimal + "sessions.psi = 'sip:s@x.org'").sessions.psi.value().str(), "sip:s@x.org");
  EXPECT_TRUE(accepted(minimal + "sessions.confirm_answers = true").sessions.confirm_answers);
  EXPECT_TRUE(
      accepted(everything + "[sessions]\nrequire_resource_sharing = true").sessions.require_resource_sharing);
}

TEST_F(SettingsFile, BadSettingsOfSessionsAreNamed) {
  expect_fault(minimal + "sessions.require_resource_sharing = true", 3, "needs [ims]");
  expect_fault(minimal + "sessions.psi = 'sessions'", 3, "sessions.psi");
  expect_fault(minimal + "sessions.confirm_answers = 'yes'", 3, "sessions.confirm_answers");
  expect_fault(minimal + "limits.sessions_per_user = -1", 3, "limits.sessions_per_user");
}

TEST_F(SettingsFile, ANextHopIsANameAnAddressOrAListOfThem) {
  const std::string ims = minimal + "ims.trusted = ['::1']\nims.next_hop = ";
  EXPECT_EQ(accepted(ims + "'sip:Core.example'").ims.value().next_hop.value().targets()[0].name,
            "core.example");
  const auto hops = accepted(ims + "['sip:a.example:5070', 'sip:[::1]']").ims.value().next_hop.value();
  ASSERT_EQ(hops.targets().size(), 2U);
  EXPECT_EQ(hops.targets()[1].hop.address.to_string(), "[::1]:5060");
  expect_fault(ims + "[]", 4, "must not be empty");
  expect_fault(ims + "'sip:0.0.0.0'", 4, "is not a URI");
  expect_fault(ims + "'sip:a.example;lr, sip:b.example'", 4, "several go in a list");
  expect_fault(ims + "['sip:a.example',\n'sip:A.example']", 5, "listed twice");
  expect_fault(ims + "['sips:a.example', 'sip:b.example']", 4, "TLS for all of its hops or for none");
  expect_fault(ims + "'sips:a.example'", 4, "needs a tls: address");
}

TEST_F(SettingsFile, NameServersAndProbesCanBeSet) {
  const auto sip =
      accepted(minimal + "[sip]\nname_servers = ['192.0.2.53', '[::1]:5353']\nprobe_interval = 3").sip;
  EXPECT_EQ(sip.name_servers, (std::vector{*Address::parse("192.0.2.53:53"), *Address::parse("[::1]:5353")}));
  EXPECT_EQ(sip.probe_interval, 3s);
  expect_fault(minimal + "sip.name_servers = ['dns.example']", 3, "is not an IP address");
  expect_fault(minimal + "sip.name_servers = ['::1', '::2', '::3', '::4']", 3, "at most three");
  expect_fault(minimal + "sip.probe_interval = 0", 3, "from 1 to 3600");
}

TEST_F(SettingsFile, AnAdvertisedAddressServesAllListenersOrEachHasOne) {
  const auto all = accepted(minimal + "sip.advertise = 'ptt.example.org'").sip;
  EXPECT_EQ(all.advertised.at(1).listener, all.listen.at(1));
  EXPECT_EQ(all.advertised.at(1).host, "ptt.example.org");
  EXPECT_FALSE(all.advertised.at(1).port);
  const std::string both =
      minimal + "sip.listen = ['udp:127.0.0.1:5060', 'udp:[::1]:5060']\nsip.advertise = ";
  const auto each = accepted(both + "['203.0.113.1:15060', '2001:db8::1']").sip.advertised;
  EXPECT_EQ(each.at(0).port, 15060);
  EXPECT_EQ(each.at(1).host, "[2001:db8::1]");
  expect_fault(both + "'203.0.113.1'", 4, "not of the address family of udp:[::1]:5060");
  expect_fault(both + "['a', 'b', 'c']", 4, "one for each");
  for (const auto* bad : {"'0.0.0.0'", "'a:0'", "'a:'", "'udp:203.0.113.1:5060'", "'a>b'", "'203.0.113'"})
    expect_fault(both + bad, 4, "is not an IP address or a name");
}

TEST_F(SettingsFile, MediaAdvertisesOneAddressForEachOfItsOwn) {
  EXPECT_EQ(accepted(minimal + "media.advertise = ['203.0.113.1']").media.advertised.at(0).to_string(),
            "203.0.113.1");
  expect_fault(minimal + "media.advertise = ['2001:db8::1']", 3, "order and family");
  expect_fault(minimal + "media.advertise = ['203.0.113.1', '203.0.113.2']", 3, "one address for each");
  expect_fault(minimal + "media.advertise = ['0.0.0.0']", 3, "SDP");
}

TEST_F(SettingsFile, AMarkIsANumberOrAName) {
  const auto marks = [&](const std::string& text) {
    const auto settings = accepted(minimal + text);
    return std::vector<int>{settings.sip.dscp, settings.media.dscp, settings.media.floor_dscp};
  };
  EXPECT_EQ(marks(""), (std::vector{0, 0, 0}));
  EXPECT_EQ(marks("sip.dscp = 'cs5'\nmedia.dscp = 'EF'"), (std::vector{40, 46, 46}));
  EXPECT_EQ(marks("media.dscp = 63\nmedia.floor_dscp = 'AF41'"), (std::vector{0, 63, 34}));
  for (const auto* bad : {"64", "-1", "'46'", "'AF44'", "'AF51'", "'CS8'", "true"})
    expect_fault(minimal + "sip.dscp = " + bad, 3, "from 0 to 63");
}

TEST_F(SettingsFile, ANodeWithOneRoleNamesTheNodeWithTheOther) {
  const std::string way = "next_hop = ['sip:a.example', 'sip:b.example']\ntrusted = ['192.0.2.2']\n";
  EXPECT_TRUE(accepted(minimal + "role = 'both'").peers().empty());
  const auto front = accepted(minimal + "role = 'participating'\n[controlling]\n" + way);
  EXPECT_EQ(front.controlling.value().psi, front.psi);
  EXPECT_EQ(front.controlling.value().domain, front.domain);
  EXPECT_EQ(front.controlling.value().next_hop.targets().size(), 2U);
  EXPECT_FALSE(front.participating);
  const auto back = accepted(minimal + "role = 'controlling'\n[participating]\npsi = 'sip:pf@x.org'\n" + way +
                             partner("a.example"));
  EXPECT_EQ(back.participating.value().psi.str(), "sip:pf@x.org");
  EXPECT_EQ(back.peers().size(), 2U);

  expect_fault(minimal + "role = 'all'", 3, "participating, controlling or both");
  expect_fault(minimal + "role = 'participating'", 3, "needs [controlling]");
  expect_fault(minimal + "role = 'controlling'", 3, "needs [participating]");
  expect_fault(minimal + "[controlling]\n" + way, 3, "only for a node whose role is the other one");
  expect_fault(minimal + "role = 'participating'\n[controlling]\ntrusted = ['::1']", 4,
               "controlling.next_hop: must be set");
  expect_fault(minimal + "role = 'controlling'\n[participating]\nnext_hop = 'sip:a'", 4,
               "participating.trusted: must be set");
}

TEST_F(SettingsFile, XcapAndTheRegEventAreOffUnlessAskedFor) {
  const std::string ims = minimal + "ims.trusted = ['::1']\n";
  EXPECT_FALSE(accepted(ims).ims.value().follow_registrations || accepted(ims).xcap.listen);
  EXPECT_TRUE(accepted(ims + "ims.follow_registrations = true").ims.value().follow_registrations);
  expect_fault(ims + "ims.follow_registrations = 'yes'", 4, "true or false");
  EXPECT_EQ(accepted(minimal + "xcap.listen = '127.0.0.1:8081'").xcap.listen.value().port, 8081);
  expect_fault(minimal + "[xcap]", 3, "xcap.listen: must be set");
}

TEST_F(SettingsFile, TheFileOfTheDesignIsValid) {
  SKIP_WITHOUT_SHARED();
  const auto design = test::contents_of(test::shared_path("design.md"));
  const auto start = design.find('\n', design.find("```toml"));
  EXPECT_EQ(accepted(design.substr(start, design.find("```", start) - start)).partners.size(), 1U);
}

TEST_F(SettingsFile, TheSampleIsStandaloneAndItsCommentedSettingsAreValid) {
  auto sample = test::contents_of(test::source_path("config/samples/mcpttd.toml"));
  EXPECT_FALSE(accepted(sample).ims);

  folder.write("jwks.json", public_keys);
  for (const auto& key : known_keys()) {
    const auto at = sample.find("# " + key.substr(key.find('.') + 1) + " = ");
    if (at != std::string::npos) sample.erase(at, 2);
  }
  EXPECT_TRUE(accepted(sample.erase(sample.find("# [ims]"), 2)).ims);
}

TEST_F(SettingsFile, TheReferenceNamesEveryKey) {
  const auto reference = test::contents_of(test::source_path("docs/configuration.md"));
  const auto keys = known_keys();
  EXPECT_EQ(keys.back(), "partner.trusted");
  for (const auto& key : keys) EXPECT_NE(reference.find("| `" + key + "` |"), std::string::npos) << key;
}

TEST_F(SettingsFile, AbsolutePathsAndTheMemoryDatabaseStayAsTheyAre) {
  for (const std::string url : {"sqlite:/var/lib/ptt.db", "sqlite::memory:"})
    EXPECT_EQ(accepted(fmt::format("{}database.url = '{}'", minimal, url)).database.url, url);
  EXPECT_TRUE(accepted(minimal + "admin.token_file = '" + folder.path("admin.token") + "'").admin.token);
}

TEST_F(SettingsFile, APostgresqlUrlStaysAsItIs) {
  for (const std::string url : {"postgresql://ptt:pw@a:5433,b/ptt?sslmode=require", "postgres:///ptt"})
    EXPECT_EQ(accepted(fmt::format("{}database.url = '{}'", minimal, url)).database.url, url);
}

TEST_F(SettingsFile, TheClusterRecordsAndTheQueueCanBeSet) {
  const auto usual = accepted(minimal);
  EXPECT_EQ(usual.cluster.name, "");
  EXPECT_EQ(usual.cluster.drain, 30s);
  EXPECT_TRUE(usual.records.calls);
  const auto s = accepted(minimal + "database.queue = 500\n[cluster]\nname = 'North-1'\ndrain = 0\n" +
                          "[records]\nstore_calls = false\ncall_days = 7\naudit_days = 0");
  EXPECT_EQ(s.database.queue, 500U);
  EXPECT_EQ(s.cluster.name, "North-1");
  EXPECT_EQ(s.cluster.drain, 0s);
  EXPECT_FALSE(s.records.calls);
  EXPECT_EQ(s.records.call_retention.count(), 7);
  EXPECT_EQ(s.records.audit_retention.count(), 0);
  expect_fault(minimal + "cluster.name = 'a b'", 3, "letters, digits");
  expect_fault(minimal + "cluster.drain = -1", 3, "from 0 to");
  expect_fault(minimal + "database.queue = 0", 3, "from 100 to");
}

TEST_F(SettingsFile, AnUnknownKeyGetsTheNearestKnownOne) {
  EXPECT_EQ(fault(minimal + "[sip]\nlisen = []"),
            R"(mcpttd.toml:4: unknown key "sip.lisen"; the nearest known is "sip.listen")");
  expect_fault("domian = 'a.example'", 1, R"(is "domain")");
  expect_fault(minimal + "[limit]", 3, R"(unknown table "limit"; the nearest known is "limits")");
  expect_fault(minimal + "[[partners]]", 3, R"(is "partner")");
  expect_fault(minimal + "[[partner]]\nnexthop = ''", 4, R"(is "partner.next_hop")");
  expect_fault(minimal + "[calls]\ncalls_per_user = 1", 4, R"(is "limits.calls_per_user")");
  expect_fault(minimal + "[admin]\ntoken = 'x'", 4, R"(is "admin.token_file")");
  expect_fault(minimal + "'log.level' = 'info'", 3, "unknown key");
  expect_fault(minimal + "z = 1\na = 1", 3, R"(unknown key "z")");
}

TEST_F(SettingsFile, ABadValueGetsItsLineAndWhatWouldBeRight) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"psi = 'tel:+1555'", "psi: \"tel:+1555\" is not a SIP URI"},
      {"psi = 5", "must be a string"},
      {"sip = 5", "sip: must be a table"},
      {"sip.listen = 'udp:127.0.0.1:5060'", "must be a list"},
      {"sip.listen = []", "must not be empty"},
      {"sip.listen = ['sctp:127.0.0.1:5061']", "udp, tcp or tls"},
      {"sip.listen = ['udp:127.0.0.1:0']", "and a port"},
      {"sip.listen = ['udp:0.0.0.0:5060']", "Via and Contact"},
      {"sip.listen = ['udp:[::]:5060']", "Via and Contact"},
      {"sip.session_expires = 89", "from 90 to"},
      {"sip.session_expires = 90.0", "whole number"},
      {"limits.calls = '5'", "without quotes"},
      {"limits.calls = -1", "from 0 to"},
      {"floor.max_priority = 100", "from 1 to 99"},
      {"[ims]", "ims.trusted: must be set"},
      {"ims.trusted = ['192.0.2.0/33']", "subnet"},
      {"ims = {trusted = ['::1'], next_hop = 'scscf.example.org'}", "is not a URI such as"},
      {"media.addresses = ['0.0.0.0']", "SDP"},
      {"media.addresses = ['localhost']", "not an IP address"},
      {"media.addresses = ['::1', '::1']", "::1 is listed twice"},
      {"media.ports = '3000-2000'", "rising range"},
      {"media.ports = '3000-70000'", "rising range"},
      {"admin.listen = '8080'", "an IP address and a port"},
      {"admin.token_file = \"admin.token\\u0000x\"", "control character"},
      {"database.url = 'sqlite://state.db'", "must be sqlite:PATH"},
      {"calls.default_answer_mode = 'auto'", "automatic or manual"},
      {"log.level = 'trace'", "debug, info, warning or error"},
      {"[partner]\ndomain = 'a.example'", "[[partner]]"},
      {"[[partner]]", "partner.domain: must be set"},
      {"domain = 'again'", "redefine"},
      {"psi = sip:a@b", "Error while parsing"}};
  for (const auto& [text, words] : cases) expect_fault(minimal + text, 3, words);
  expect_fault(minimal + "[sip]\nlisten = [\n'udp:127.0.0.1:5060',\n'udp:x',\n]", 6, "udp:x");
  expect_fault("domain = 'a b'", 1, "not a domain name");
  expect_fault(minimal + partner("mcptt.example.org"), 4, "own domain");
  expect_fault(minimal + partner("a.example") + partner("A.example"), 9, "earlier partner");
}

TEST_F(SettingsFile, WhatIsMissingIsNamed) {
  EXPECT_EQ(fault(""), "mcpttd.toml:1: domain: must be set");
  expect_fault("domain = 'a.example'\n[auth]\nissuer = 'x'", 2,
               "needs hs256_secret_file, jwks_file or jwks_url");
  EXPECT_EQ(load_settings(folder.path("none")).error().message,
            "cannot read " + folder.path("none") + ": No such file or directory");
}

TEST_F(SettingsFile, AFaultInANamedFileHasTheLineThatNamesIt) {
  folder.write("empty", "\n");
  folder.write("lines", "one\ntwo\n");
  folder.write("broken.json", "{\n\"keys\": ?");
  expect_fault(minimal + "admin.token_file = 'none'", 3, "cannot read none: No such file");
  expect_fault(minimal + "admin.token_file = 'empty'", 3, "empty is empty");
  expect_fault(minimal + "admin.token_file = 'lines'", 3, "must be one line");
  expect_fault(minimal + "auth.jwks_file = 'broken.json'", 3, "broken.json: line 2: not JSON");
}

TEST_F(SettingsFile, ADatabasePasswordIsNotRepeated) {
  EXPECT_EQ(
      fault(minimal + "database.url = 'postgresql:ptt:hunter2@db.example/ptt'"),
      "mcpttd.toml:3: database.url: must be sqlite:PATH, as sqlite:state.db, or postgresql://HOST/DATABASE");
  EXPECT_EQ(fault(minimal + "database.url = 'mysql://ptt:hunter2@db.example'").find("hunter2"),
            std::string::npos);
}

TEST_F(SettingsFile, WindowsTextIsReadUnlessItsCodePageIsUnknown) {
  const std::string windows =
      "\xef\xbb\xbf# x\r\ndomain = 'a.example'\r\n[auth]\r\njwks_file = 'keys/jwks.json'\r\n";
  EXPECT_EQ(accepted(windows).domain, "a.example");
  expect_fault(windows + "issuer = 1\r\n", 5, "must be a string");
  for (const std::string_view mark : {"\xff\xfe", ""}) {
    std::string utf16(mark);
    for (const char c : windows.substr(3)) utf16.append({c, '\0'});
    EXPECT_EQ(accepted(utf16).domain, "a.example");
    expect_fault(utf16 + "x", 5, "is not UTF-16LE text");
  }
  expect_fault(windows + "# K\xf6ln\r\n", 5, "the octet 0xF6 is not UTF-8 text; save the file as UTF-8");
}

TEST_F(SettingsFile, ADamagedFileIsReadOrRefusedWithALine) {
  const std::string noise = "[]{}=.,'\"\\#\n\r -_0x:\xc3\xa9\xff";
  std::mt19937 random(1);
  for (int round = 0; round < 1000; ++round) {
    auto text = everything;
    for (int edit = 0; edit < 2; ++edit) {
      const auto at = random() % text.size();
      const auto removed = random() % 3;
      text.replace(at, removed, 1, noise[random() % noise.size()]);
    }
    const auto message = fault(text);
    EXPECT_TRUE(message == "accepted" || message.starts_with("mcpttd.toml:")) << message;
  }
}

}  // namespace
}  // namespace mcptt::config
