#include "stack/bodies/location.hpp"

#include <algorithm>
#include <cmath>

#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_writer.hpp"

namespace mcptt::bodies {
namespace {

// TS 23.032 6.1: 24 bits each. Latitude is a sign and a magnitude; longitude is in two's complement.
constexpr unsigned coordinate_sign = 1U << 23U;
constexpr unsigned coordinate_bits = (1U << 24U) - 1;

struct CodedPoint {
  unsigned latitude;
  unsigned longitude;
};

CodedPoint to_coded(Coordinates position) {
  const auto magnitude = static_cast<unsigned>(std::abs(position.latitude) * coordinate_sign / 90);
  const auto east = static_cast<int>(std::floor(position.longitude * coordinate_sign / 180));
  return {std::min(magnitude, coordinate_sign - 1) | (position.latitude < 0 ? coordinate_sign : 0),
          static_cast<unsigned>(east) & coordinate_bits};
}

Coordinates to_degrees(CodedPoint point) {
  const double magnitude = (point.latitude & ~coordinate_sign) * 90.0 / coordinate_sign;
  const double east = point.longitude * 180.0 / coordinate_sign;
  return {point.latitude >= coordinate_sign ? -magnitude : magnitude, east >= 180 ? east - 360 : east};
}

Result<unsigned> read_three_bytes(XmlElement coordinate) {
  const auto wrapped = coordinate.child("threebytes");
  return (wrapped ? wrapped : coordinate).number(0, coordinate_bits);
}

// A position that we cannot read is no reason to refuse the call that carries it.
std::optional<Coordinates> read_coordinates(XmlElement report) {
  const auto point = report.child("CurrentLocation").child("CurrentCoordinate");
  const auto latitude = read_three_bytes(point.child("latitude"));
  const auto longitude = read_three_bytes(point.child("longitude"));
  if (!latitude || !longitude) return std::nullopt;
  return to_degrees({*latitude, *longitude});
}

void write_three_bytes(XmlWriter& xml, std::string_view name, unsigned value) {
  xml.open(name, {{"type", "Normal"}}).leaf("threebytes", std::to_string(value)).close(name);
}

}  // namespace

Result<std::optional<Location>> read_location(std::string_view xml) {
  const auto document = XmlDocument::parse(xml, "location-info");
  if (!document) return fail(document);
  const auto report = document->root().child("Report");
  if (!report) return std::nullopt;
  return Location{std::string(xml), read_coordinates(report)};
}

Result<Location> report_location(Coordinates position, ReportType type) {
  const bool on_the_globe = std::abs(position.latitude) <= 90 && std::abs(position.longitude) <= 180;
  if (!on_the_globe) return fail("a latitude is from -90 to 90 degrees, and a longitude from -180 to 180");
  const auto point = to_coded(position);
  XmlWriter xml;
  xml.open("location-info", {{"xmlns", "urn:3gpp:ns:mcpttLocationInfo:1.0"}});
  xml.open("Report", {{"ReportType", type == ReportType::emergency ? "Emergency" : "NonEmergency"}});
  xml.open("CurrentLocation").open("CurrentCoordinate");
  write_three_bytes(xml, "longitude", point.longitude);
  write_three_bytes(xml, "latitude", point.latitude);
  xml.close("CurrentCoordinate").close("CurrentLocation").close("Report").close("location-info");
  return Location{xml.finish(), to_degrees(point)};
}

}  // namespace mcptt::bodies
