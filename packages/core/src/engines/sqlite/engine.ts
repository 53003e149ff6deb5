import { hasWidthAsRow, STANDARD_SAVEPOINTS, type Engine } from '../../session/engine.js';
import type { Link } from '../../session/host.js';
import { catalog } from './catalog.js';
import { ddl } from './ddl.js';
import { definitions } from './definitions.js';
import { sqlite as dialect } from './dialect.js';
import { driver } from './driver.js';
import { errorNumberOf } from './errors.js';
import { porting } from './porting.js';

const enforcing = new WeakSet<object>();

/**
 * The sqlite3 driver leaves foreign keys off, and inside a transaction they cannot be turned on. A
 * database with no table of ours keeps its setting.
 */
async function enforceForeignKeys(link: Link): Promise<string | undefined> {
  if (enforcing.has(link.connection)) return undefined;
  const holds = async (sql: string): Promise<boolean> => (await link.query(sql, [])).length > 0;
  const isOn = (): Promise<boolean> =>
    holds('select 1 from pragma_foreign_keys where foreign_keys');
  if (await isOn()) return void enforcing.add(link.connection);
  if (!(await holds("select 1 from sqlite_master where instr(sql, '[rownum ') limit 1"))) {
    return undefined;
  }
  await link.write('pragma foreign_keys = on', []);
  if (await isOn()) return void enforcing.add(link.connection);
  return "SQLite's foreign keys are off on this connection, and cannot be turned on inside a transaction. Run `pragma foreign_keys = on` as each connection opens.";
}

export const sqlite: Engine = {
  dialect,
  porting,
  ddl,
  driver,
  session: {
    catalog,
    definitions,
    errorNumberOf,
    enforceForeignKeys,
    savepoints: STANDARD_SAVEPOINTS,
    // A transaction that has read cannot wait for the right to write.
    begin: 'begin immediate',
    isSchemaError: ({ code }) => code === 'SQLITE_ERROR',
    // A write of no rows takes the one lock that there is.
    lockTable: (table, _, waits) => (waits ? `delete from ${table} where 0` : undefined),
    hasWidth: hasWidthAsRow,
  },
};
