#include "db/news_page.hpp"

#include <map>

#include "db/activation_rows.hpp"
#include "db/binding_rows.hpp"
#include "db/change_log.hpp"
#include "db/columns.hpp"

namespace mcptt::db::postgres {
namespace {

// The signalling loop applies a page in one go.
constexpr std::int64_t keys_per_page = 256;

class PageReader {
 public:
  PageReader(Store& store, Connection& connection, std::int64_t after)
      : store_(store), connection_(connection), page_{.last = after} {}

  Result<> read() {
    return read_keys()
        .and_then([this] { return read_keys_needed_early(); })
        .and_then([this] { return read_system(); })
        .and_then([this] { return read_profiles(); })
        .and_then([this] { return read_devices(); });
  }

  NewsPage take() { return std::move(page_); }

 private:
  Result<> note_key(const sql::Row& row) {
    const auto its_kind = row.bytes(1);
    nodes_changed_ |= its_kind == kind::nodes;
    service_changed_ |= its_kind == kind::service;
    if (its_kind == kind::profile) profile_keys_.add(row.bytes(0));
    if (its_kind == kind::devices) {
      McpttId user;
      if (!sql::read_identity(row, 0, user)) return sql::damaged_row("change_log", row);
      device_keys_.add(row.bytes(0));
      devices_[user].user = user;
    }
    return {};
  }

  Result<> read_keys() {
    std::int64_t count = 0;
    return connection_.run(
        "SELECT key, kind, number FROM change_log WHERE number > $1 ORDER BY number LIMIT $2",
        {page_.last, keys_per_page + 1}, [&](const sql::Row& row) -> Result<> {
          page_.news.more = ++count > keys_per_page;
          if (page_.news.more) return {};
          page_.last = row.integer(2).value_or(page_.last);
          return note_key(row);
        });
  }

  // A binding must not come before its user's profile or its node, though these may have changed again since
  // and so have moved to a later page.
  Result<> read_keys_needed_early() {
    if (!page_.news.more || device_keys_.empty()) return {};
    return connection_.run(
        "SELECT key, kind FROM change_log WHERE number > $1 AND "
        "(kind = $2 AND key = ANY ($3::text[]) OR kind IN ($4, $5))",
        {page_.last, kind::profile, device_keys_.parameter(), kind::nodes, kind::service},
        [this](const sql::Row& row) { return note_key(row); });
  }

  Result<> read_system() {
    if (nodes_changed_) {
      auto nodes = store_.nodes();
      if (!nodes) return fail(nodes);
      page_.news.nodes = std::move(*nodes);
    }
    if (!service_changed_) return {};
    return store_.service_configuration().map(
        [this](auto xml) { page_.news.service_configuration = std::move(xml); });
  }

  Result<> read_profiles() {
    if (profile_keys_.empty()) return {};
    return connection_.run(
        "SELECT key, (SELECT xml FROM profiles WHERE mcptt_id = key), "
        "(SELECT client_id FROM designations WHERE mcptt_id = key) FROM unnest($1::text[]) AS key",
        {profile_keys_.parameter()}, [this](const sql::Row& row) -> Result<> {
          auto& one = page_.news.profiles.emplace_back();
          if (!row.is_null(1)) one.xml = row.bytes(1);
          const bool whole = sql::read_identity(row, 0, one.user) &&
                             (row.is_null(2) || sql::read_identity(row, 2, one.designated.emplace()));
          return whole ? Result<>() : sql::damaged_row("designations", row);
        });
  }

  template <class Record>
  Result<> read_into(std::vector<Record> DeviceNews::*member, std::string_view select,
                     Result<> (*read_one)(const sql::Row&, Record&)) {
    return connection_.run(select, {device_keys_.parameter()}, [&](const sql::Row& row) {
      Record one;
      return read_one(row, one).map([&] { (devices_[one.user].*member).push_back(std::move(one)); });
    });
  }

  Result<> read_devices() {
    if (device_keys_.empty()) return {};
    static const std::string of_users = " WHERE mcptt_id = ANY ($1::text[]) ORDER BY mcptt_id, ";
    static const auto bindings = std::string(sql::select_bindings) + of_users + "client_id";
    static const auto activations = std::string(sql::select_activations) + of_users + "since, alias";
    auto read = read_into(&DeviceNews::bindings, bindings, sql::read_binding).and_then([&] {
      return read_into(&DeviceNews::activations, activations, sql::read_activation);
    });
    page_.news.devices.reserve(devices_.size());
    for (auto& [user, devices] : devices_) page_.news.devices.push_back(std::move(devices));
    return read;
  }

  Store& store_;
  Connection& connection_;
  NewsPage page_;
  bool nodes_changed_ = false;
  bool service_changed_ = false;
  Array profile_keys_{text_type};
  Array device_keys_{text_type};
  std::map<McpttId, DeviceNews> devices_;
};

}  // namespace

Result<NewsPage> read_news_page(Store& store, Connection& connection, std::int64_t after) {
  PageReader reader(store, connection, after);
  return connection.snapshot([&] { return reader.read(); }).map([&] { return reader.take(); });
}

}  // namespace mcptt::db::postgres
