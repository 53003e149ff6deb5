// Finds the database that a program's options stand for, and connects to it. Of those options only
// one of our URLs is ever used, so neither Oracle's address nor its password leaves the process.

import { RownumError, type RownumWarning } from 'rownum-core';
import {
  isDatabaseUrl,
  openConnection,
  peerLoader,
  URL_FORMS,
  type OwnedConnection,
} from 'rownum-core/owned/internal';
import { checkOptions, isBoolean, isCount, isString } from './arguments.js';
import * as constants from './constants.js';
import { driverError, notPorted, shapedFailureToConnect } from './errors.js';

const PRIVILEGES: unknown[] = Object.entries(constants).flatMap(([name, value]) =>
  name.startsWith('SYS') ? [value] : [],
);
const isPrivilege = (value: unknown): value is number =>
  isCount(value) &&
  (value === constants.SYSPRELIM || PRIVILEGES.includes(value & ~constants.SYSPRELIM));

const OPTIONS = {
  user: isString,
  username: isString,
  password: (value: unknown): value is string | null => value === null || isString(value),
  newPassword: isString,
  connectString: isString,
  connectionString: isString,
  externalAuth: isBoolean,
  stmtCacheSize: isCount,
  appContext: Array.isArray,
  privilege: isPrivilege,
};

/** A connect string that starts so is meant for us, even if it is malformed. Oracle's own are `tcp://` and `tcps://`. */
const OUR_SCHEME = /^(?:(?:postgres(?:ql)?|mysql2?|mariadb):\/\/|sqlite3?:)/i;

const loadPeer = peerLoader(
  import.meta.url,
  (install) =>
    new RownumError('INVALID_ARGUMENT', `This URL needs the database's driver. Run: ${install}`),
);

export interface Target {
  readonly url: string;
  readonly user: string | undefined;
  /** As it was given, less any password. */
  readonly connectString: string | undefined;
  readonly stmtCacheSize: number | undefined;
}

export function userIn(given: unknown): string | undefined {
  const { user, username } = checkOptions(given, OPTIONS, 1);
  if (user !== undefined && username !== undefined) throw driverError(80);
  return user ?? username;
}

export function findTarget(given: unknown): Target {
  const options = checkOptions(given, OPTIONS, 1);
  if (options.connectString !== undefined && options.connectionString !== undefined) {
    throw driverError(75);
  }
  if (options.newPassword) {
    throw notPorted('`newPassword`', "Change the password with the database's own tools.");
  }
  if (options.appContext) throw notPorted('`appContext`', 'Pass its values as binds.');
  const user = userIn(given);
  const written = options.connectString ?? options.connectionString;
  const isOurs = written && (isDatabaseUrl(written) || OUR_SCHEME.test(written));
  const url = isOurs ? written : process.env.ROWNUM_URL;
  if (!url || !isDatabaseUrl(url)) throw driverError(125, URL_FORMS);
  const connectString = written
    ?.replace(/(\/\/[^:/]*):[^]*@/, '$1@')
    .replace(/([?&]password=)[^&]*/, '$1');
  return { url, user, connectString, stmtCacheSize: options.stmtCacheSize };
}

/** In `proxy[hr]`, the session is that of `hr`. */
export function connectTo({ url, user }: Target): Promise<OwnedConnection> {
  const owner = /\[(.*)\]$/.exec(user ?? '')?.[1] ?? (user || undefined);
  const onWarning = process.env.ROWNUM_WARNINGS ? warnOnce : undefined;
  return openConnection(url, loadPeer, { owner, onWarning }).catch((error) =>
    Promise.reject(shapedFailureToConnect(error)),
  );
}

const warned = new Set<string>();

function warnOnce({ code, message }: RownumWarning): void {
  if (!warned.has(message)) process.emitWarning(message, { type: 'RownumWarning', code });
  warned.add(message);
}
