// Rewrites INSERT ALL and INSERT FIRST as one INSERT for each INTO.

import { select, view } from '../../tree/build.js';
import { allOf, conjuncts } from '../../tree/conditions.js';
import { pathKey } from '../../tree/equal.js';
import type { Expr, Query } from '../../tree/nodes.js';
import { isDual } from '../idioms.js';
import { columnsIn, isDraw } from '../read/parts.js';
import type { Insert, InsertAll } from '../read/statement.js';
import { FROM_DUAL, oracle } from '../read/template.js';
import { junction } from '../values/template.js';
import type { Rewriting } from './rewriting.js';
import { insertFrom, isOfConstants, Stage, type Steps } from './steps.js';

/**
 * The query's rows are stored first, with the outcome of each condition. So are the values that read
 * a table, which an earlier INSERT could change, and those of a sequence, which Oracle draws once
 * for a row of the query.
 */
export function insertAllInSteps(written: InsertAll, rewriting: Rewriting): Steps {
  const { port } = rewriting;
  const { branches, query } = written;
  const inserts = branches.flatMap((branch) => branch.inserts);
  const values = inserts.flatMap(({ rows }) => rows.flat());
  const isStored = (value: Expr): boolean => !isOfConstants(select([{ expr: value }], []));
  const given = view(query, port.fresh('view'));
  const source = [given];
  const conditions = branches.flatMap(({ when }) => when ?? []);
  const isJustValues =
    conditions.length === 0 &&
    isJustDual(query) &&
    inserts.every(({ rows }) => rows.length > 0) &&
    !values.some((value) =>
      columnsIn(value).some(({ name }) => rewriting.scopeOf(source).relations[0]!.field(name)),
    );
  if (isJustValues) {
    const writes = joinedByTable(inserts);
    const sharesDraw = inserts.length > 1 && values.flatMap(columnsIn).filter(isDraw).length > 1;
    if (writes.length === 1 ? !sharesDraw : !values.some(isStored)) return { writes };
  }

  const isConstant = isOfConstants(query) && ![...conditions, ...values].some(isStored);
  const stage = isConstant ? undefined : new Stage(given, port);
  const from = [stage?.stored ?? given];
  const writes = branches.flatMap((branch, index) => {
    const test = testOf(written, index);
    const where = test && stage ? stage.storeTest(test) : test;
    return branch.inserts.map((insert) => {
      const own = (insert.rows[0] ?? rewriting.columnsOf(source)).map((value) =>
        stage && isStored(value) ? stage.store(value, test) : value,
      );
      return insertFrom(insert, own, { from, where }, rewriting);
    });
  });
  return { stage: stage?.definition(), writes };
}

function isJustDual(query: Query): boolean {
  if (query.kind !== 'select' || query.where || query.hierarchy || query.having) return false;
  const [{ relation } = FROM_DUAL[0]!, other] = query.from;
  return !other && !query.limit && relation.kind === 'table' && isDual(relation.path);
}

/** Makes one INSERT of neighbours that have the same table and columns. */
function joinedByTable(inserts: readonly Insert[]): Insert[] {
  const shapeOf = ({ target: { relation }, columns = [] }: Insert): unknown =>
    relation.kind === 'table' ? `${pathKey(relation.path)} ${pathKey(columns)}` : relation;
  const runs: Insert[][] = [];
  for (const insert of inserts) {
    const last = runs.at(-1);
    if (last && shapeOf(last[0]!) === shapeOf(insert)) last.push(insert);
    else runs.push([insert]);
  }
  return runs.map((run) => ({ ...run[0]!, rows: run.flatMap(({ rows }) => rows) }));
}

/** What a row must meet to go to a branch. ELSE, and each branch of FIRST, take what is left. */
function testOf({ isFirst, branches }: InsertAll, index: number): Expr | undefined {
  const { when } = branches[index]!;
  if (index === 0 || (when && !isFirst)) return when;
  const earlier = branches.slice(0, index).map((each) => each.when!);
  return allOf([oracle`lnnvl(${junction('or', earlier)})`, ...conjuncts(when)]);
}
