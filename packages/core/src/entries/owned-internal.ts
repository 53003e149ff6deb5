// What the driver and the command need to open connections of their own. It may change in any release.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { openerOf, URL_FORMS } from '../engines/owned.js';
import { RownumError } from '../errors.js';
import type { RownumOptions } from '../options.js';
import type { LoadModule } from '../session/driver.js';
import { OwnedConnection } from '../session/owned/connection.js';
import type { RawConnection } from '../session/owned/raw.js';

export type { ResultColumn } from '../oracle/queries/results.js';
export type { Effect } from '../oracle/read/control.js';
export { numberText, OracleChar, OracleDate } from '../oracle/values/scalars.js';
export type { CallBinds } from '../session/arguments.js';
export { familyOfType, type TypeFamily } from '../session/conversions.js';
export { effectOf } from '../session/effects.js';
export type { Row } from '../session/host.js';
export { OracleError } from '../session/oracle-error.js';
export type { Cursor } from '../session/owned/cursor.js';
export { textOf, toQueryResult, type Outcome } from '../session/results.js';
export { survey, type Survey } from '../session/survey.js';
export { URL_FORMS, type OwnedConnection };

/** @internal */
export function isDatabaseUrl(text: string): boolean {
  return openerOf(text) !== undefined;
}

/** @internal Opens a connection with Oracle's transactions. No error shows the URL, which may hold a password. */
export async function openConnection(
  url: string,
  load: LoadModule,
  options: RownumOptions = {},
): Promise<OwnedConnection> {
  const malformed = (): RownumError =>
    new RownumError('INVALID_ARGUMENT', `The database's URL must be ${URL_FORMS}.`);
  const opener = openerOf(url);
  if (!opener) throw malformed();
  let raw: RawConnection | undefined;
  try {
    raw = opener.create(url, load);
    await raw.start();
  } catch (error) {
    await raw?.close();
    throw error instanceof URIError || Object(error).code === 'ERR_INVALID_URL'
      ? malformed()
      : error;
  }
  return new OwnedConnection(raw, url, options);
}

/**
 * @internal Loads a database's driver from beside the file `from`, or else from the current project,
 * for a package that is linked, run by npx or installed globally.
 */
export function peerLoader(from: string, missing: (install: string) => Error): LoadModule {
  return (name) => {
    for (const base of [from, join(process.cwd(), 'package.json')]) {
      try {
        return createRequire(base)(name);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      }
    }
    throw missing(`npm install ${name.split('/')[0]}`);
  };
}
