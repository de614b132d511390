// Numbers and times as people read them. Times are local, on the 24-hour clock.

/** @param {number} number */
const two = (number) => String(number).padStart(2, "0");

/** @param {number} number */
export const count = (number) =>
  number.toLocaleString("en", { maximumFractionDigits: Math.abs(number) < 10 ? 1 : 0 });

/**
 * @param {number} number
 * @param {string} one
 * @param {string} many
 */
export const counted = (number, one, many = `${one}s`) => `${count(number)} ${number === 1 ? one : many}`;

/** @param {number[]} numbers */
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} time */
export function clock(time) {
  const date = new Date(time);
  return [date.getHours(), date.getMinutes(), date.getSeconds()].map(two).join(":");
}

/** @param {string} time */
export const preciseClock = (time) => `${clock(time)}.${String(new Date(time).getMilliseconds()).padStart(3, "0")}`;

/** @param {Date} date */
const day = (date) => `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;

/**
 * With the day, unless that is today.
 * @param {string} time
 */
export function moment(time) {
  const its = day(new Date(time));
  return its === day(new Date()) ? clock(time) : `${its} ${clock(time)}`;
}

/** @param {number} ms */
export function duration(ms) {
  const seconds = Math.max(0, Math.round(ms / 1000));
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (hours >= 24) return `${Math.floor(hours / 24)} d ${hours % 24} h`;
  if (hours > 0) return `${hours} h ${minutes % 60} min`;
  return minutes > 0 ? `${minutes} min ${seconds % 60} s` : `${seconds} s`;
}
