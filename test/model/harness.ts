import * as fc from 'fast-check';
import { RUNS, SEED } from '../support/effort.js';
import { COLUMNS, Generator, tablesArbitrary } from './generate.js';

export { RUNS, SEED };
export const RUNS_PER_DATASET = 20;

/** Creates the tables anew, because an engine may put new rows into the gaps that old ones left. */
export function script(tables) {
  return Object.entries(tables)
    .map(([name, rows]) => {
      const values = rows.map((row) => `(${COLUMNS[name].map((column) => String(row[column]))})`);
      const created = `create table ${name} (${COLUMNS[name].map((each) => `${each} integer`)});`;
      return rows.length ? `${created}insert into ${name} values ${values};` : created;
    })
    .join('');
}

/** A new error, because Mocha prints the stack, which keeps the message that it was made with. */
export const withDetails = (error, ...details) =>
  new Error([error.message, ...details].join('\n  '), { cause: error.cause ?? error });

/** Calls `check(statement, tables)` for `runs` statements, over data that changes every few runs. */
export async function forRandomStatements(engines, runs, make, check) {
  const datasets = await fc.sample(tablesArbitrary, {
    seed: SEED,
    numRuns: Math.ceil(runs / RUNS_PER_DATASET),
    unbiased: true,
  });
  // Compiling these plans would take far longer than running them.
  for (const engine of engines) {
    if (engine.dialect === 'postgres') await engine.exec('set jit = off');
  }
  const statements = fc.gen().map((draw) => make(new Generator(draw)));
  for (const [index, generated] of datasets.entries()) {
    const tables = {
      t: generated.t.map((row) => ({ ...row })),
      u: generated.u.map((row) => ({ ...row })),
    };
    for (const engine of engines) await engine.load(script(tables));
    const property = fc.asyncProperty(
      statements,
      async (statement) => void (await check(statement, tables)),
    );
    const options = {
      seed: SEED * 1_000_003 + index,
      numRuns: RUNS_PER_DATASET,
      unbiased: true,
      endOnFailure: true,
    };
    await fc.assert(property, options).catch(({ cause }) => {
      throw withDetails(cause, `data: ${script(tables)}`);
    });
  }
}
