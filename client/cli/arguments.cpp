#include "client/cli/arguments.hpp"

#include <fmt/core.h>

#include <cmath>

#include "client/cli/names.hpp"
#include "stack/base/text.hpp"

namespace mcptt::client {
namespace {

tl::unexpected<Error> is_not(std::string_view word, std::string_view expected) {
  return fail(fmt::format("\"{}\" is not {}", word, expected));
}

std::optional<double> parse_decimal(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc{} && stop == end && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::optional<Commencement> commencement_named(std::string_view word) {
  if (word == "auto") return Commencement::automatic;
  if (word == "manual") return Commencement::manual;
  if (word == "forced") return Commencement::forced;
  return word == "default" ? std::optional(Commencement::callee_decides) : std::nullopt;
}

Result<> read_call_option(std::string_view word, std::string_view domain, CallOptions& options) {
  const auto [name, value] = cut(word, '=');
  if (name == "priority")
    return read_priority(value).map([&](std::uint8_t level) { options.priority = level; });
  if (name == "location") return read_coordinates(value).map([&](auto place) { options.location = place; });
  if (name == "as") return alias_named(value, domain).map([&](auto alias) { options.as_alias = alias; });
  if (const auto commencement = commencement_named(word)) {
    options.commencement = *commencement;
  } else if (const auto policy = session_policy_named(word)) {
    options.session = policy;
  } else if (word == "no-floor") {
    options.floor_control = false;
  } else if (word == "no-request") {
    options.request_floor = false;
  } else if (word == "encrypted" || word == "clear") {
    options.encrypt = word == "encrypted";
  } else if (word == "emergency") {
    options.emergency = true;
  } else if (word == "alert") {
    options.alert = true;
  } else {
    return is_not(word, "an option of call");
  }
  return {};
}

}  // namespace

Result<Duration> read_seconds(std::string_view word, std::chrono::seconds longest) {
  const std::chrono::duration<double> seconds(parse_decimal(word).value_or(-1));
  if (seconds < 0s || seconds > longest) return is_not(word, fmt::format("0 to {} seconds", longest.count()));
  return std::chrono::round<Duration>(seconds);
}

Result<std::uint8_t> read_priority(std::string_view word) {
  if (const auto priority = parse_number<std::uint8_t>(word)) return *priority;
  return is_not(word, "a priority from 0 to 255");
}

Result<bodies::Coordinates> read_coordinates(std::string_view word) {
  const auto latitude = parse_decimal(cut(word, ',').first);
  const auto longitude = parse_decimal(cut(word, ',').second);
  if (!latitude || !longitude) return is_not(word, "LATITUDE,LONGITUDE in degrees");
  return bodies::Coordinates{*latitude, *longitude};
}

Result<Urgency> read_urgency(std::string_view word) {
  for (const Urgency urgency : {Urgency::low, Urgency::normal, Urgency::high}) {
    if (word == name_of(urgency)) return urgency;
  }
  return is_not(word, "low, normal or high");
}

Result<bool> read_flag(Words words, std::string_view flag) {
  for (const auto& word : words) {
    if (word != flag) return is_not(word, fmt::format("the option {}", flag));
  }
  return !words.empty();
}

Result<CallOptions> read_call_options(Words words, std::string_view domain, CallOptions options) {
  for (const auto& word : words) {
    if (const auto read = read_call_option(word, domain, options); !read) return fail(read);
  }
  return options;
}

Result<CallOptions> read_emergency_options(Words words) {
  for (const auto& word : words) {
    if (word != "alert" && !word.starts_with("location=")) return is_not(word, "an option of emergency");
  }
  auto options = read_call_options(words, {});
  if (options && options->location && !options->alert) return fail("a location goes only with alert");
  return options;
}

Result<RemoteCallOptions> read_remote_call_options(Words words) {
  RemoteCallOptions options;
  for (const auto& word : words) {
    if (const auto commencement = commencement_named(word)) {
      options.commencement = *commencement;
    } else if (word == "quiet") {
      options.notify = false;
    } else if (word.starts_with("priority=")) {
      options.priority = cut(word, '=').second;
    } else {
      return is_not(word, "an option of remote-call");
    }
  }
  return options;
}

Result<Expectation> read_expectation(Words words, std::string_view domain) {
  Expectation expectation{.event = words.front()};
  for (const auto& word : words.subspan(1)) {
    const auto [field, value] = cut(word, '=');
    if (field == word) return is_not(word, "FIELD=VALUE");
    if (field == "timeout") {
      const auto timeout = read_seconds(value);
      if (!timeout) return fail(timeout);
      expectation.timeout = *timeout;
    } else {
      const std::string uri = target_named(value, domain).map(uri_of).value_or("");
      expectation.conditions.push_back({std::string(field), std::string(value), uri});
    }
  }
  return expectation.check().map([&] { return std::move(expectation); });
}

}  // namespace mcptt::client
