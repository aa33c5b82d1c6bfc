// Offers the browser's own time zone for a poll that has never been given one.

const zones = document.getElementById("id_time_zone");
const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
const times = [...document.querySelectorAll("input[type=datetime-local]")];

if (zones?.value === "UTC" && !times.some((time) => time.value)) {
  if ([...zones.options].some((option) => option.value === own)) zones.value = own;
}
