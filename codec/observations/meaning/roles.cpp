#include "codec/observations/meaning/roles.h"

#include <array>

namespace metcodes {
namespace {

constexpr float kMinutes = 60, kHours = 3600, kDays = 86400;

constexpr auto kByDescriptor = std::to_array<std::pair<std::uint32_t, ElementRole>>({
    {4001, {Role::year}},
    {4002, {Role::month}},
    {4003, {Role::day}},
    {4004, {Role::hour}},
    {4005, {Role::minute}},
    {4006, {Role::second}},
    {4007, {Role::second}},
    {4011, {Role::month_increment, 12}},
    {4012, {Role::month_increment}},
    {4013, {Role::time_increment, kDays}},
    {4014, {Role::time_increment, kHours}},
    {4015, {Role::time_increment, kMinutes}},
    {4016, {Role::time_increment}},
    {4024, {Role::lead_time, kHours}},
    {4025, {Role::lead_time, kMinutes}},
    {4026, {Role::time_displacement}},
    {4043, {Role::day_of_year}},
    {4065, {Role::time_increment, kMinutes}},
    {4066, {Role::time_increment}},
    {4086, {Role::time_displacement}},
    {5001, {Role::latitude}},
    {5002, {Role::latitude}},
    {5011, {Role::latitude_increment}},
    {5012, {Role::latitude_increment}},
    {5015, {Role::latitude_displacement}},
    {5016, {Role::latitude_displacement}},
    {6001, {Role::longitude}},
    {6002, {Role::longitude}},
    {6011, {Role::longitude_increment}},
    {6012, {Role::longitude_increment}},
    {6015, {Role::longitude_displacement}},
    {6016, {Role::longitude_displacement}},
    {7001, {Role::station_height}},
    {7002, {Role::height}},
    {7004, {Role::pressure}},
    {7007, {Role::height}},
    {7009, {Role::height}},
    {7010, {Role::height}},
    {7030, {Role::station_height}},
    {7032, {Role::sensor_height}},
    {8007, {Role::dimension}},
    {8021, {Role::time_significance}},
});

// NCEP has local elements for these, which the tables in its files name by mnemonic.
constexpr auto kByMnemonic = std::to_array<std::pair<std::string_view, ElementRole>>({
    {"xob", {Role::longitude}},
    {"yob", {Role::latitude}},
    {"xdr", {Role::longitude}},
    {"ydr", {Role::latitude}},
    {"dhr", {Role::time_displacement, kHours}},
    {"hrdr", {Role::time_displacement, kHours}},
    {"ftim", {Role::time_displacement}},
});

}  // namespace

ElementRole role_of(const tables::Element& element) {
  constexpr unsigned kFirstClass = 4, kLastClass = 8;
  const tables::Descriptor descriptor = element.descriptor;
  if (descriptor.x() < kFirstClass || descriptor.x() > kLastClass || element.kind == tables::ElementKind::text)
    return {};
  if (descriptor.is_local()) {
    for (const auto& [key, role] : kByMnemonic)
      if (key == element.key) return role;
  } else if (!element.key.starts_with("local_")) {
    for (const auto& [code, role] : kByDescriptor)
      if (code == descriptor.code()) return role;
  }
  return {};
}

}  // namespace metcodes
