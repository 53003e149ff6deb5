import { IS_FULL_RUN } from './effort.js';
import { betterSqlite, embeddedPostgres, nodeSqlite } from './engines.js';

function isTaken(engine, { name }) {
  if (engine === nodeSqlite) return IS_FULL_RUN && name === 'Knex';
  if (IS_FULL_RUN) return true;
  return engine !== (name === 'Knex' ? betterSqlite : embeddedPostgres);
}

/**
 * Pairs each engine with each builder that reaches it. A short run leaves out the repeats on the
 * embedded engines: it takes better-sqlite3 through Kysely, and PGlite through Knex.
 */
export const waysOf = (engines, builders) =>
  engines.flatMap((engine) =>
    builders.filter((builder) => isTaken(engine, builder)).map((builder) => [engine, builder]),
  );
