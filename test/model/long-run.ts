// Many random statements on one engine, through lowerSql and portSql in turn. It reports every fault.
// Usage: npx tsx test/model/long-run.ts sqlite|postgres|mariadb|mysql COUNT [SEED] [DEPTH]
import * as fc from 'fast-check';
import { lowerSql } from 'rownum-core';
import { portSql } from 'rownum-core/oracle';
import { chooser } from '../oracle/model/random.js';
import { betterSqlite, mysqlServer, openedEngines, servers } from '../support/engines.js';
import { isExcused, QUERIES, SCHEMA, withRownum, WRITES } from './checks.js';
import { Generator, tablesArbitrary } from './generate.js';
import { script } from './harness.js';
import { toText } from './render-text.js';

const RUNS_PER_DATASET = 200;
const [dialect, count, seed = 1, depth = 3] = process.argv.slice(2);
const engine = [betterSqlite, ...servers, mysqlServer].find((each) => each?.dialect === dialect);
const tally = { right: 0, refused: 0, wrong: 0 };

// A draw from fast-check costs more than running the statement.
const { below } = chooser(Number(seed));
const draw = (_, most) => below(most + 1);

async function check(index, tables) {
  const { make, verifierFor } = index % 10 < 2 ? WRITES : QUERIES;
  const statement = withRownum((generator) => make(generator, Number(depth)), new Generator(draw));
  if (!statement) return check(index, tables);
  const { sql, bindings } = toText(statement);
  let lowered;
  const keys = dialect === 'mysql' ? { t: ['id'] } : undefined;
  try {
    lowered = (index % 2 ? portSql : lowerSql)(sql, { dialect, bindings, keys, schema: SCHEMA });
    await verifierFor(statement, tables)(engine, lowered);
    tally.right++;
  } catch (error) {
    if (isExcused(error, engine, index % 2 ? 'portSql' : 'text')) return tally.refused++;
    tally.wrong++;
    console.log(
      JSON.stringify({ error: error.message, sql, bindings, lowered, data: script(tables) }),
    );
  }
}

if (dialect === 'postgres') await engine.exec('set jit = off');
const numRuns = Math.ceil(count / RUNS_PER_DATASET);
for (const tables of await fc.sample(tablesArbitrary, {
  seed: Number(seed),
  numRuns,
  unbiased: true,
})) {
  await engine.load(script(tables));
  for (let index = 0; index < RUNS_PER_DATASET; index++) await check(index, tables);
}
for (const each of openedEngines) await each.close();
console.log(`${engine.name}, seed ${seed}, depth ${depth}:`, tally);
process.exitCode = tally.wrong > 0 ? 1 : 0;
