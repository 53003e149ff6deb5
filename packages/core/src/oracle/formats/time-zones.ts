// Time zones in JavaScript. Every date in the database is on the process's clock, so another zone is
// only a difference from that clock.

const clocks = new Map<string, Intl.DateTimeFormat>();
const clockOf = (timeZone: string): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });

/** The minutes by which a zone is ahead of UTC at an instant. Undefined if it is no zone. */
export function zoneOffsetAt(zone: string, instant: number): number | undefined {
  const [, sign, hours, minutes = 0] =
    /^(?:GMT)?([-+]?)(\d\d?)(?::(\d\d))?(?::\d\d)?$/.exec(zone.trim()) ?? [];
  if (hours) {
    return Number(hours) > 14
      ? undefined
      : (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  }
  if (/^(?:Z|GMT|UTC)$/i.test(zone)) return 0;
  let clock: Intl.DateTimeFormat;
  try {
    clock = clocks.getOrInsertComputed(zone, clockOf);
  } catch {
    return undefined;
  }
  return zoneOffsetAt(clock.formatToParts(instant).at(-1)!.value, instant);
}

/** The process's present offset, such as `+05:30`. */
export function processOffset(): string {
  const minutes = -new Date().getTimezoneOffset();
  return (
    (minutes < 0 ? '-' : '+') + new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)
  );
}
