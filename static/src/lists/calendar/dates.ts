/** Days are written as 2026-03-04 and months as 2026-03, in the reader's time zone. */
import { DAY, written } from "../../lib/days";
import type { Value } from "../types";

/** The time that a row gets when it first comes onto a day. */
const MORNING = 9;

/** Noon is there on every day, however the clocks change. */
const noonOf = (day: string) => new Date(`${day}T12:00`);

export const today = () => written(new Date());
export const monthOf = (day: string) => day.slice(0, 7);
const isDay = (text: string) => DAY.test(text);

export function daysLater(day: string, count: number): string {
  const date = noonOf(day);
  date.setDate(date.getDate() + count);
  return written(date);
}

export function monthsLater(month: string, count: number): string {
  const date = noonOf(`${month}-01`);
  date.setMonth(date.getMonth() + count);
  return monthOf(written(date));
}

/** The whole weeks that hold this month. They start on Monday, as do a filter's and a public calendar's. */
export function daysAround(month: string): string[] {
  const first = `${month}-01`;
  const days = [daysLater(first, -((noonOf(first).getDay() + 6) % 7))];
  for (;;) {
    const next = daysLater(days[days.length - 1], 1);
    if (days.length % 7 === 0 && monthOf(next) !== month) return days;
    days.push(next);
  }
}

export const named = (day: string, parts: Intl.DateTimeFormatOptions) =>
  noonOf(day).toLocaleDateString([], parts);
export const fullName = (day: string) => named(day, { dateStyle: "full" });

/** Empty for a cell that holds no date. */
export function dayOf(value: Value): string {
  if (typeof value !== "string") return "";
  if (Number.isNaN(Date.parse(value))) return "";
  return isDay(value) ? value : written(new Date(value));
}

/** Empty for a date without a time. */
export function timeOf(value: Value): string {
  if (typeof value !== "string" || isDay(value)) return "";
  return new Date(value).toLocaleTimeString([], { timeStyle: "short" });
}

/** The same time on the clock, on another day. */
export function momentOn(day: string, present: Value): string {
  const moment = noonOf(day);
  if (typeof present === "string") {
    const old = new Date(present);
    moment.setHours(old.getHours(), old.getMinutes(), old.getSeconds(), old.getMilliseconds());
  } else {
    moment.setHours(MORNING);
  }
  return moment.toISOString();
}
