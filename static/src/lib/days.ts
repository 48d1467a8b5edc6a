/** Calendar days, written as 2026-03-04, in the reader's own time zone. */

const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"];
const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const NEAR = { today: 0, tomorrow: 1, yesterday: -1, "next week": 7 };

export const DAY = /^\d{4}-\d\d-\d\d$/;

const padded = (number: number, length = 2) => String(number).padStart(length, "0");

export function written(date: Date): string {
  return `${padded(date.getFullYear(), 4)}-${padded(date.getMonth() + 1)}-${padded(date.getDate())}`;
}

export function inDays(count: number): string {
  const date = new Date();
  date.setDate(date.getDate() + count);
  return written(date);
}

function parsed(day: string): Date | undefined {
  const date = new Date(`${day}T12:00`);
  return written(date) === day ? date : undefined;
}

/** As the reader's language writes it. What is no day stays as it is. */
export const dayName = (day: string) => parsed(day)?.toLocaleDateString([], { dateStyle: "medium" }) ?? day;

/** "4 March" is the next such day, unless a year follows. */
function byMonth(typed: string): string | undefined {
  const month = MONTHS.findIndex((name) => name.startsWith(typed.match(/[a-z]{3,}/)?.[0] ?? "-"));
  const [day, year] = typed.match(/\d+/g) ?? [];
  if (month < 0 || !day || !/^(\d\w* [a-z]+|[a-z]+ \d\w*)(,? \d{4})?$/.test(typed)) return undefined;
  const inYear = (each: number) => `${each}-${String(month + 1).padStart(2, "0")}-${day.padStart(2, "0")}`;
  const now = new Date().getFullYear();
  return inYear(year ? Number(year) : now + Number(inYear(now) < inDays(0)));
}

/** The days that someone may mean who has typed this much, each with its name. */
export function daysMeant(text: string): [name: string, day: string][] {
  const typed = text.toLowerCase();
  const exact = parsed(typed) ? typed : byMonth(typed);
  if (exact) return parsed(exact) ? [[dayName(exact), exact]] : [];
  const untilNext = (weekday: number) => ((weekday - new Date().getDay() + 6) % 7) + 1;
  const weekdays = WEEKDAYS.map((name, weekday): [string, number] => [name, untilNext(weekday)]);
  const named = typed ? [...Object.entries(NEAR), ...weekdays] : Object.entries(NEAR).slice(0, 2);
  return named
    .filter(([name]) => name.startsWith(typed) || `next ${name}` === typed)
    .map(([name, count]) => [name[0].toUpperCase() + name.slice(1), inDays(count)]);
}
