// Oracle's numbers for SQLite's errors. One driver gives no extended code, so the message is read.

import type { Outline } from '../../pipeline/oracle/porter.js';
import { isSameName, type Ask } from '../../session/catalog.js';
import { failedCheck, raisedIn, type ErrorNumberOf } from '../../session/error-numbers.js';

const NUMBERS: readonly (readonly [RegExp, number])[] = [
  [/^UNIQUE constraint failed/, 1],
  [/^NOT NULL constraint failed/, 1400],
  [/^no such (?:table|view)/, 942],
  [/^no such (?:column|function)|^table .* has no column named/, 904],
  [/^ambiguous column name/, 918],
  [/^duplicate column name/, 957],
  [/^(?:table|view|index) .* already exists|^there is already an? /, 955],
  [/^database (?:table )?is locked/, 54],
  [/^datatype mismatch/, 1722],
  [/^CHECK constraint failed$/, 2290],
];

export const errorNumberOf: ErrorNumberOf = async (error, statement, ask) => {
  const { code = '', message = '' } = error;
  if (!code.startsWith('SQLITE_')) return undefined;
  if (code === 'SQLITE_BUSY_SNAPSHOT') return 8177;
  const [, raised] = /(?:JSON path error near|bad JSON path:) ([^]*)$/.exec(message) ?? [];
  if (raised) return raisedIn(raised);
  // Knex puts the SQL before the message, and one driver puts its code there.
  const own = message.replace(/^(?:[^]* - )?(?:SQLITE_\w+: )?/, '');
  if (own.startsWith('FOREIGN KEY constraint failed')) return failedForeignKey(statement, ask);
  const [, key] = /^UNIQUE constraint failed: (?!index ')(.*)/.exec(own) ?? [];
  if (key) Object.assign(error, { constraint: await nameOfKey(key.split(', '), ask) });
  const [, check] = /^CHECK constraint failed: (.*)/.exec(own) ?? [];
  return check ? failedCheck(check) : NUMBERS.find(([pattern]) => pattern.test(own))?.[1];
};

/** SQLite does not say which side of a foreign key failed. An UPDATE of the child's columns lacks a parent. */
async function failedForeignKey({ verb, updates }: Outline, ask: Ask): Promise<number> {
  if (!updates) return verb === 'delete' ? 2292 : 2291;
  const referring = await ask<{ name: string }>`
    select "from" as name from pragma_foreign_key_list(${updates.table})`.catch(() => []);
  const isChild = referring.some(({ name }) =>
    updates.columns.some((each) => isSameName(each, name)),
  );
  return isChild ? 2291 : 2292;
}

/** SQLite names a violated key by its columns, as `table.column`. Applications look for its own name. */
async function nameOfKey(paths: string[], ask: Ask): Promise<string | undefined> {
  const table = paths[0]!.split('.')[0]!;
  const list = `(${paths.map((path) => `"${path.slice(table.length + 1)}"`).join(', ')})`;
  const objects = await ask<{
    sql: string;
  }>`select sql from sqlite_master where tbl_name = ${table}`.catch(() => []);
  const keys =
    /(?:constraint|unique index) "([^"]+)" (?:unique|primary key|on "[^"]+") (\([^)]*\))/gi;
  return [
    ...objects
      .map(({ sql }) => sql)
      .join()
      .matchAll(keys),
  ].find((each) => each[2] === list)?.[1];
}
