// The functions that depend on the session: its user, its time zone, and SYS_CONTEXT.

import { describeValue } from '../../errors.js';
import { defaultModel, readDateModel } from '../formats/date-model.js';
import { parseDate } from '../formats/date-parsing.js';
import { processOffset, zoneOffsetAt } from '../formats/time-zones.js';
import { shifted } from '../operations/dates.js';
import type { Port } from '../port.js';
import { localText } from '../values/scalars.js';
import { foldedStrictly, type Constant, type Value } from '../values/value.js';
import { DATES } from './dates.js';
import { raw, strict, type Definition, type Family } from './define.js';

/** The zone's elements at the end of a format, and the zone at the end of the text. */
const ZONE_IN_FORMAT = /\s*(?:TZH(?:\W?TZM)?|TZR(?: TZD)?)\s*$/i;
const ZONE_IN_TEXT =
  /(?:\s*([-+]\d\d?):?(\d\d)?|(?<=\d)(Z)|\s+(?![AP]M\s*$)([A-Z][\w/+-]+)(?: [A-Z]+)?)\s*$/i;
const DEFAULT_FORMAT = 'DD-MON-RR HH.MI.SSXFF AM TZR';

/** A constant that is worked out anew for each call. */
function perCall({ found }: Port, key: string, of: Constant['of']): Constant {
  found.dependsOn = `the ${key}`;
  return { key, isLiteral: false, of };
}

/** The time on the clock of the session's zone. `ofProcess` is the same function on the process's. */
function inSessionZone(port: Port, ofProcess: string): Value {
  const now = DATES[ofProcess]!.write(port);
  const zone = port.task.parameters?.timeZone;
  if (!zone) return now;
  const ahead = (): number =>
    (zoneOffsetAt(zone, Date.now())! + new Date().getTimezoneOffset()) * 60;
  const seconds = port.bound('integer', perCall(port, 'session zone', ahead), false, false);
  return { ...shifted(port, now, seconds, 'second'), kind: now.kind };
}

/** TO_TIMESTAMP_TZ. Its text is split in JavaScript, so it must be a literal or a bind. */
function toTimestampWithZone(port: Port, string: Value, format?: Value): Value {
  const model =
    (format && port.known(format, 'the format of a date', DEFAULT_FORMAT)) ?? DEFAULT_FORMAT;
  const elements = readDateModel(port, model.replace(ZONE_IN_FORMAT, ''));
  const read = (given: string): { clock: string; instant: string } => {
    const [written = '', hours, minutes = '00', ...names] =
      (ZONE_IN_FORMAT.test(model) && ZONE_IN_TEXT.exec(given)) || [];
    const zone = hours
      ? `${hours}:${minutes}`
      : (names.find(Boolean) ?? port.task.parameters?.timeZone);
    const clock = parseDate(given.slice(0, given.length - written.length), elements);
    if (typeof clock === 'number' || (zone && zoneOffsetAt(zone, 0) === undefined)) {
      throw port.rejection(
        typeof clock === 'number' ? clock : 1882,
        `${describeValue(given)} is not a time in the format "${model}".`,
      );
    }
    if (!zone) return { clock, instant: clock };
    const asIfUtc = Date.parse(`${clock.slice(0, 19).replace(' ', 'T')}Z`);
    // The offset at a first guess of the instant is right even beside a change of daylight saving time.
    const offset = zoneOffsetAt(zone, asIfUtc - zoneOffsetAt(zone, asIfUtc)! * 60_000)!;
    return { clock, instant: localText(new Date(asIfUtc - offset * 60_000)) + clock.slice(19) };
  };
  const [clock, instant] = (['clock', 'instant'] as const).map((part) => {
    const constant = foldedStrictly(`${part} ${model}`, [string], (given) => read(given)[part]);
    if (constant) return port.bound('timestamp', constant, string.nullable);
    throw port.refusal(
      'UNSUPPORTED_SHAPE',
      'TO_TIMESTAMP_TZ is ported for a literal or a bind. Convert the text in the application.',
    );
  });
  return { ...instant!, wallClock: clock };
}

function userOf(port: Port): string {
  if (port.task.user) return port.task.user;
  const message =
    "USER is the name of Oracle's user. Give it as the `owner` option, or as the driver's `user`.";
  throw port.refusal('UNSUPPORTED_SYNTAX', message);
}

/** The parameters of USERENV. One that is null here stays so until the application sets it on its connection. */
const USER_ENVIRONMENT: Readonly<Record<string, (port: Port) => string | null>> = {
  SESSION_USER: userOf,
  CURRENT_USER: userOf,
  AUTHENTICATED_IDENTITY: userOf,
  CURRENT_SCHEMA: (port) => port.task.owner ?? userOf(port),
  NLS_DATE_FORMAT: (port) => defaultModel(port, true),
  NLS_DATE_LANGUAGE: () => 'AMERICAN',
  NLS_TERRITORY: () => 'AMERICA',
  NLS_CALENDAR: () => 'GREGORIAN',
  NLS_SORT: () => 'BINARY',
  LANGUAGE: () => 'AMERICAN_AMERICA.AL32UTF8',
  LANG: () => 'US',
  ISDBA: () => 'FALSE',
  PROXY_USER: () => null,
  CLIENT_IDENTIFIER: () => null,
  CLIENT_INFO: () => null,
  MODULE: () => null,
  ACTION: () => null,
};
const NAMES_DATABASE = /^(?:DB_UNIQUE_NAME|CON_NAME|SERVICE_NAME|INSTANCE_NAME)$/;

function userEnvironment(port: Port, parameter: Value): Value {
  const name = port.known(parameter, "SYS_CONTEXT's parameter", 'LANG')?.toUpperCase() ?? '';
  const own = port.task.parameters?.userEnvironment?.[NAMES_DATABASE.test(name) ? 'DB_NAME' : name];
  const value = own ?? USER_ENVIRONMENT[name]?.(port);
  if (value !== undefined) return value ? port.text(value) : port.nullOf('text');
  const message = `SYS_CONTEXT('USERENV', ${describeValue(name)}) is not ported. Pass the value as a bind.`;
  throw port.refusal('UNSUPPORTED_SYNTAX', message);
}

const sysContext: Definition = strict('text text', 'text', (port, namespace, parameter) => {
  if (port.known(namespace, "SYS_CONTEXT's namespace", 'USERENV')?.toUpperCase() === 'USERENV') {
    return userEnvironment(port, parameter);
  }
  const message = "Of SYS_CONTEXT's namespaces, only USERENV is ported. Pass the value as a bind.";
  throw port.refusal('UNSUPPORTED_SYNTAX', message);
});

export const SESSION: Family = {
  user: raw(0, 0, (port) => port.text(userOf(port))),
  sys_context: sysContext,
  userenv: strict('text', 'text', userEnvironment),
  sessiontimezone: raw(0, 0, (port) => {
    const zone = port.task.parameters?.timeZone;
    return zone
      ? port.text(zone)
      : port.bound('text', perCall(port, 'process zone', processOffset), false);
  }),
  current_date: raw(0, 1, (port) => inSessionZone(port, 'sysdate')),
  localtimestamp: raw(0, 1, (port) => inSessionZone(port, 'systimestamp')),
  current_timestamp: raw(0, 1, (port) => {
    const now = DATES.systimestamp!.write(port);
    return port.task.parameters?.timeZone
      ? { ...now, wallClock: inSessionZone(port, 'systimestamp') }
      : now;
  }),
  to_timestamp_tz: strict('text text?', 'timestamp', toTimestampWithZone),
};
