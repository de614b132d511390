#pragma once

#include "server/trace/tracer.hpp"
#include "tests/server/admin/api_fixture.hpp"
#include "tests/services/security/secure_calls.hpp"

namespace mcptt::test {

using server::TraceEntry;
using testing::Contains;
using testing::IsEmpty;
using testing::IsSupersetOf;

inline void by_udp(client::Settings& settings) { settings.server.protocol = Protocol::udp; }

class Tracing : public WithApi<SecureCalls> {
 protected:
  void trace(std::string_view name, const std::string& body = {}) {
    ASSERT_EQ(ask("PUT", user_path(name) + "/trace", body).status, 201U);
  }
  // Provisioned and traced, with a device that has not logged on.
  User& add_traced_device(const ProfileDocument& profile, const Adjust& adjust = by_udp) {
    server.provision(profile);
    User& user = add_device(profile.name, adjust);
    trace(profile.name);
    return user;
  }

  std::vector<server::SharedTraceEntry> entries_of(std::string_view name) {
    return server.node().tracer().store().of_user(id_of(name)).value().entries;
  }
  // In the form of System::ladder().
  Kinds sip_of(std::string_view name) {
    Kinds rungs;
    for (const auto& entry : entries_of(name)) {
      if (entry->kind == TraceEntry::Kind::sip)
        rungs.push_back((entry->sent ? "< " : "> ") + Sip(entry->bytes, Protocol::udp, {}).kind());
    }
    return rungs;
  }
  Kinds labels_of(std::string_view name, TraceEntry::Kind kind) {
    Kinds labels;
    for (const auto& entry : entries_of(name)) {
      if (entry->kind == kind) labels.push_back(entry->label);
    }
    return labels;
  }
  Kinds decisions_of(std::string_view name) { return labels_of(name, TraceEntry::Kind::decision); }
  std::string all_of(std::string_view name) {
    std::string text;
    for (const auto& entry : entries_of(name)) text.append(entry->bytes);
    return text;
  }

  std::string live_call_id() { return server.node().calls().rbegin()->second.record().reference; }
  std::string last_call_id() const {
    const auto line = server.last_call();
    return line.substr(line.rfind("call_id=") + std::string_view("call_id=").size());
  }
  boost::json::value ladder_of(const std::string& call) {
    return get("/api/v1/ladder?limit=1000&call_id=" + percent_encode(call));
  }
  // As "alice > INVITE", "bob < Floor Taken", or a decision's label.
  Kinds rungs_of(const std::string& call) {
    const auto name = [](const boost::json::value& id) {
      return cut(cut(id.as_string(), ':').second, '@').first;
    };
    const auto page = ladder_of(call);
    Kinds rungs;
    for (const auto& item : page.at("items").as_array()) {
      const std::string label(item.at("label").as_string());
      const bool sent = item.at("from") == "server";
      rungs.push_back(
          item.at("kind") == "decision"
              ? label
              : fmt::format("{} {} {}", name(item.at(sent ? "to" : "from")), sent ? '<' : '>', label));
    }
    return rungs;
  }
};

}  // namespace mcptt::test
