#include "server/mcpttctl/import_upload.hpp"

#include <fmt/core.h>

#include <thread>

#include "server/mcpttctl/json.hpp"

namespace mcptt::ctl {
namespace {

// Both are within the server's limits.
constexpr std::size_t most_batch_items = 500;
constexpr std::size_t most_batch_octets = (std::size_t{1} << 20U) - 100;

double figure_in(const boost::json::object& status, std::string_view name) {
  return parse_number<std::uint32_t>(text_of(status, name)).value_or(0);
}

}  // namespace

// If this does not get through, the server drops the import when it has been idle for a while.
ImportUpload::~ImportUpload() {
  if (!path_.empty()) static_cast<void>(server_.send("DELETE", path_));
}

Result<boost::json::object> ImportUpload::post(const std::string& path, std::string body) {
  return server_.send("POST", path, "application/json", std::move(body)).and_then([](const auto& response) {
    return parse_object(response.body);
  });
}

Result<> ImportUpload::open(bool dry_run) {
  return post("imports", fmt::format(R"({{"dry_run":{}}})", dry_run)).map([this](const auto& status) {
    path_ = "imports/" + percent_encode(text_of(status, "id"));
    domain_ = text_of(status, "domain");
  });
}

Result<> ImportUpload::add(ImportPlace place, boost::json::object item) {
  item["source"] = report_.name_of(place);
  const auto text = serialize(item);
  if (text.size() > most_batch_octets) {
    report_.add_fault(place, "this is too large for a request, which holds 1 MiB");
    return {};
  }
  if (places_.size() == most_batch_items || batch_.size() + text.size() > most_batch_octets) {
    if (auto sent = flush(); !sent) return sent;
  }
  (batch_ += batch_.empty() ? "" : ",") += text;
  places_.push_back(place);
  return {};
}

Result<> ImportUpload::flush() {
  const auto places = std::exchange(places_, {});
  if (places.empty()) return {};
  const auto answer = post(path_ + "/items", fmt::format(R"({{"items":[{}]}})", std::exchange(batch_, {})));
  if (!answer) return fail(answer);
  const auto* items = answer->contains("items") ? answer->at("items").if_array() : nullptr;
  if (items == nullptr || items->size() != places.size() ||
      !std::all_of(items->begin(), items->end(), [](const auto& item) { return item.is_object(); }))
    return fail("the server's answer does not fit the items that it was sent");
  for (std::size_t i = 0; i < places.size(); ++i) report_.add(places[i], (*items)[i].get_object());
  sent_ += places.size();
  return {};
}

Result<> ImportUpload::commit(ProgressBar& progress) {
  auto status = post(path_ + "/commit", fmt::format(R"({{"items":{}}})", sent_));
  for (Duration pause = 2ms; status; pause = std::min<Duration>(pause * 2, 100ms)) {
    const auto state = text_of(*status, "state");
    if (state == "done") return {};
    if (state != "storing" && state != "applying") return fail(text_of(*status, "cause"));
    const double all = std::max(figure_in(*status, "new") + figure_in(*status, "changed"), 1.0);
    progress.show(state == "storing" ? "Storing" : "Applying",
                  figure_in(*status, state == "storing" ? "stored" : "applied") / all);
    std::this_thread::sleep_for(pause);
    status = server_.get(path_).and_then(parse_object);
  }
  auto error = status.error();
  error.message += "; all of the import is stored or none, and it is safe to repeat";
  return tl::unexpected(std::move(error));
}

}  // namespace mcptt::ctl
