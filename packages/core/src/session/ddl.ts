// Runs one DDL statement: reads the definitions that it needs, ports it, and sends what that gives.

import type { DdlEngine } from '../ddl/engine.js';
import type { Migration, Step } from '../ddl/migration.js';
import { readDdl } from '../ddl/read/statement.js';
import { ddlEngineOf, needsOf, portDdl } from '../ddl/statement.js';
import { located, RownumError } from '../errors.js';
import type { RownumWarning } from '../options.js';
import { isBuiltIn } from '../oracle/expressions/calls.js';
import { namesInView } from '../oracle/read/fragments.js';
import type { Porter } from '../pipeline/oracle/porter.js';
import type { ConnectionState } from './connections.js';
import { readLimits, readNeeded } from './definitions.js';
import type { Engine } from './engine.js';
import { addErrorNumber } from './error-numbers.js';
import type { Link } from './host.js';
import { asking, pathOf, readSchema } from './read-schema.js';
import { atomically, inOneTransaction } from './savepoints.js';

/** Gives the statement's warnings. If it fails, the database is as it was. */
export async function runDdl(
  engine: Engine,
  porter: Porter,
  link: Link,
  state: ConnectionState,
  text: string,
): Promise<readonly RownumWarning[]> {
  const ddl = ddlEngineOf(engine);
  const { savepoints, definitions: reader, errorNumberOf } = engine.session;
  const statement = located(text, () => readDdl(text, porter.owner));
  const needs = located(text, () => needsOf(statement, ddl, porter.owner));
  const query = link.query.bind(link);
  const ask = asking(query, porter.style);
  let migration: Migration | undefined;

  const work = async (): Promise<readonly RownumWarning[]> => {
    const definitions = await readNeeded(reader!, ask, needs);
    const inViews = definitions.tables.flatMap(({ mark }) =>
      mark?.view ? namesInView(mark.view.text, isBuiltIn) : [],
    );
    const names = [
      ...new Map([...needs.names, ...inViews].map((each) => [pathOf(each), each])).values(),
    ];
    const schema = await readSchema(query, engine, porter.style, names);
    const task = {
      ...porter.task(schema),
      ddl,
      text,
      definitions,
      limits: await readLimits(statement, definitions, engine, ask),
      isComplete: true,
      salt: `${Math.random()}`,
    };
    const { probes, steps, warnings } = (migration = located(text, () => portDdl(statement, task)));
    for (const { rows, errorNum, message } of probes) {
      if ((await query(`select 1 as c0 from ${rows} limit 1`, [])).length === 0) continue;
      throw new RownumError(
        errorNum ? 'INVALID_VALUE' : 'UNSUPPORTED_SHAPE',
        message,
        undefined,
        errorNum,
      );
    }
    await send(ddl, link, state, steps);
    return warnings;
  };

  const [before = [], after = []] = (needs.relatedTo && ddl.aroundRebuild) || [];
  try {
    for (const sql of before) await link.write(sql, []);
    if (ddl.rebuildsTables) {
      return await inOneTransaction(link, state, savepoints, 'begin immediate', work);
    }
    return await (link.inTransaction && !ddl.commitsAtOnce
      ? atomically(link, state, savepoints, work)
      : work());
  } catch (error) {
    await addErrorNumber(error, { names: [] }, errorNumberOf, ask);
    const errorNum = migration?.errorNumbers[Object(error).errorNum];
    throw errorNum && !(error instanceof RownumError)
      ? Object.assign(Object(error), { errorNum })
      : error;
  } finally {
    for (const sql of after) await link.write(sql, []);
  }
}

async function send(
  ddl: DdlEngine,
  link: Link,
  state: ConnectionState,
  steps: readonly Step[],
): Promise<void> {
  if (steps.length > 1 && ddl.asOne) {
    return void (await link.write(ddl.asOne(steps.map(({ sql }) => sql)), []));
  }
  const undoing: string[] = [];
  try {
    for (const { sql, undo = [] } of steps) {
      // SQLite's ADD COLUMN counts as a query, since it checks the rows.
      await link.query(sql, []);
      if (ddl.commitsAtOnce) undoing.unshift(...undo);
    }
  } catch (error) {
    for (const sql of undoing) await link.write(sql, []).catch(() => {});
    throw error;
  } finally {
    // As in Oracle, the DDL has committed, and what follows is a new transaction.
    if (ddl.commitsAtOnce && link.inTransaction && steps.length > 0) {
      state.savepoints = undefined;
      await link.write('begin', []);
    }
  }
}
