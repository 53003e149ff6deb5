// Rewrites a MERGE as a DELETE, an UPDATE and an INSERT, for an engine on which no one statement does it.

import { findSource, nameOf, readsTable } from '../../analyze/sources.js';
import {
  column,
  enclosed,
  holds,
  integer,
  operation,
  plainName,
  rownum,
  select,
  star,
  subquery,
  text,
  view,
} from '../../tree/build.js';
import { allOf, conjuncts, unwrap } from '../../tree/conditions.js';
import {
  Holds,
  type Assignment,
  type Column,
  type Expr,
  type Name,
  type Query,
  type Select,
  type Source,
} from '../../tree/nodes.js';
import { leaves } from '../../tree/walk.js';
import type { Port } from '../port.js';
import { columnsIn, isDefault } from '../read/parts.js';
import type { Merge, OracleWrite } from '../read/statement.js';
import { oracle } from '../read/template.js';
import { isNumber } from '../values/value.js';
import type { Rewriting } from './rewriting.js';
import { insertFrom, isOfConstants, Stage, type Steps } from './steps.js';
import { withAliases } from './views.js';

/**
 * The source is stored first, with a flag on the rows that match nothing and with whatever their
 * values read from tables. So each step decides by the old rows. A source of binds needs no storing.
 */
export function mergeInSteps(written: Merge, rewriting: Rewriting): Steps {
  const { port } = rewriting;
  const { target, on, update, insert } = written;
  const [given] = withAliases([written.source], port) as [Source];
  // MariaDB would share the locks that it takes here, and two callers would then wait for each other.
  const lock = update && rewriting.has('locks in CREATE TABLE') ? text('for update') : undefined;
  const matches = subquery('exists', select([{ expr: integer(1) }], [target], { where: on, lock }));
  const isNew = allOf([oracle`not exists ${matches}`, ...conjuncts(insert?.where)])!;
  const stage = needsStage(written) ? new Stage(given, port) : undefined;
  const source = stage?.stored ?? given;
  const writes: OracleWrite[] = [];
  const isUpdated = allOf([on, ...conjuncts(update?.where)])!;

  if (update?.deleteWhere) {
    // These rows go first, while the columns that pick them have their old values.
    if (subqueryReads([isUpdated, ...update.set.map(({ value }) => value)], target)) {
      throw port.lacks(
        'A MERGE with DELETE, whose UPDATE reads the table in a subquery,',
        'Move the subquery into USING.',
      );
    }
    const test = allOf([isUpdated, deleteTest(written, rewriting)])!;
    const where = isMatched(target, source, test, rewriting);
    writes.push({ verb: 'delete', target, set: [], where, returning: [] });
  }
  if (update) {
    const only = { set: update.set, where: update.where };
    writes.push({ ...written, source, update: only, insert: undefined, isChecked: true });
  }
  if (insert) {
    const values = insert.values.map((value) =>
      stage && holds(value, Holds.subquery) ? stage.store(value, isNew) : value,
    );
    const where = stage?.storeTest(isNew) ?? isNew;
    writes.push(insertFrom({ ...insert, target }, values, { from: [source], where }, rewriting));
  }
  const [relation] = rewriting.scopeOf([given]).relations;
  const check =
    update && !relation!.shape.isSingleRow
      ? matchedTwice(target, source, isUpdated, rewriting)
      : undefined;
  return { stage: stage?.definition(), check, writes };
}

/** Oracle does not let a MERGE set a column that ON compares. */
export function refuseSettingMatched({ target, on, update }: Merge, port: Port): void {
  const sides = conjuncts(on)
    .map(unwrap)
    .flatMap((test) => (test.kind === 'operation' ? test.parts : []));
  const found = sides.find(
    (side): side is Column =>
      side.kind === 'column' &&
      !!findSource([target], side.path) &&
      !!assignedTo(side.name, update?.set ?? []),
  );
  if (!found) return;
  const message = `${found.name.text} is compared in ON, so the MERGE cannot set it. Match by another column.`;
  throw port.rejection(38104, message, found.name.at);
}

/** Whether an earlier step could change which rows a later one finds, or what it writes. */
function needsStage({ source, on, update, insert }: Merge): boolean {
  const inserted = [insert?.where, ...(insert?.values ?? [])];
  const isSet = ({ name }: Column): boolean => !!update && !!assignedTo(name, update.set);
  return (
    !isOfConstants(select([{ expr: on }], [source])) ||
    !!update?.deleteWhere ||
    holds(on, Holds.subquery) ||
    columnsIn(on).some(isSet) ||
    inserted.some((each) => holds(each, Holds.subquery))
  );
}

export function subqueryReads(exprs: readonly (Expr | undefined)[], target: Source): boolean {
  return exprs
    .flatMap((expr) => (expr ? leaves(expr, Holds.subquery) : []))
    .some((leaf) => leaf.kind === 'subquery' && readsTable(leaf.query, target));
}

function assignedTo({ key }: Name, set: readonly Assignment[]): Expr | undefined {
  return set.find(({ target }) => target.kind === 'column' && target.name.key === key)?.value;
}

/** DELETE WHERE tests a row as the update leaves it. This gives the same test on the old row. */
export function deleteTest({ target, source, update }: Merge, rewriting: Rewriting): Expr {
  const from = [target, { ...source, joiner: ',' }];
  const [own] = rewriting.scopeOf(from).relations;
  return rewriting.mapColumns(update!.deleteWhere!, from, (reference, { relation, field }) => {
    const value = (relation ?? own) === own && assignedTo(reference.name, update!.set);
    if (!value) return reference;
    if (isDefault(value)) {
      throw rewriting.port.lacks('A DELETE WHERE that reads a DEFAULT', 'Write the value.');
    }
    // The value is converted as it would be when it is stored.
    const { kind, scale = kind === 'integer' ? 0 : undefined } = field?.value.origin?.column ?? {};
    const isText = rewriting.valueOf(value, from)?.kind === 'text';
    if (scale !== undefined) return oracle`round(${value}, ${scale})`;
    if (kind === 'text') return isText ? enclosed(value) : oracle`to_char(${value})`;
    if (!isText || !field) return enclosed(value);
    if (isNumber(field.value)) return oracle`to_number(${value})`;
    return kind === 'date' ? oracle`to_date(${value})` : enclosed(value);
  });
}

/** The target's ROWID, if its rows have an address or a key. */
function rowidOf(target: Source, rewriting: Rewriting): Expr | undefined {
  const rowid = column(nameOf(target), plainName('rowid'));
  return rewriting.valueOf(rowid, [target]) && rowid;
}

/** A condition on the target: some row of the source passes the test with this row. */
function isMatched(target: Source, source: Source, test: Expr, rewriting: Rewriting): Expr {
  const rowid = rewriting.port.engine.rowAddress && rowidOf(target, rewriting);
  const rows = (expr: Expr, from: Source[]): Select => select([{ expr }], from, { where: test });
  // The form with ROWID is a join, which needs no index on the stored rows.
  return rowid
    ? operation('in', [rowid, subquery('rows', rows(rowid, [target, { ...source, joiner: ',' }]))])
    : oracle`exists ${subquery('exists', rows(integer(1), [source]))}`;
}

/** Finds a row of the target that passes the test with two rows of the source. */
function matchedTwice(target: Source, source: Source, where: Expr, rewriting: Rewriting): Query {
  const { port } = rewriting;
  const [name, number] = [nameOf(target)!, port.fresh('col')];
  const rowid = rowidOf(target, rewriting);
  // Rows that have neither an address nor a key are told apart by numbering them.
  const numbered = select(
    [{ expr: star(name) }, { expr: rownum(port.at), alias: number }],
    [target],
  );
  const from = [rowid ? target : view(numbered, name), { ...source, joiner: ',' }];
  return select([{ expr: integer(1) }], from, {
    where,
    groupBy: [rowid ?? column(name, number)],
    having: oracle`count(*) > 1`,
    limit: { count: integer(1) },
  });
}
