// Ports INSERT, and spells the lists that MERGE shares with it.

import { printPath } from '../../print/expressions.js';
import { group, holds, select, sequence, subquery, text } from '../../tree/build.js';
import {
  Holds,
  type Assignment,
  type Expr,
  type Name,
  type Query,
  type Source,
} from '../../tree/nodes.js';
import { drawsPlainly } from '../expressions/sequences.js';
import type { Port } from '../port.js';
import { mapColumns, wrapped } from '../queries/ported.js';
import { portQuery } from '../queries/query.js';
import type { PortedStatement } from '../queries/results.js';
import { isDefault } from '../read/parts.js';
import type { Insert } from '../read/statement.js';
import { FROM_DUAL } from '../read/template.js';
import { Scope } from '../resolve/scope.js';
import { listOf } from '../values/template.js';
import type { Value } from '../values/value.js';
import { itemList, portReturning } from './returning.js';
import {
  isStoredDateKey,
  portStored,
  portTarget,
  storable,
  targetColumnOf,
  type Target,
  type TargetColumn,
} from './target.js';

/** The columns that an INSERT lists, or else all the table's columns if they are known. */
export function targetColumnsFor(
  port: Port,
  target: Target,
  listed: readonly Name[] | undefined,
): TargetColumn[] {
  const own = target.relation.table?.columns.map((schema) => ({
    name: port.name(schema.name),
    schema,
    target,
  }));
  return listed?.map((name) => targetColumnOf(port, target, name)) ?? own ?? [];
}

/** A source's table, with no alias. */
export function tableName({ relation }: Source): Expr {
  return text(
    relation.kind === 'table'
      ? printPath(relation.path.slice(0, -1), relation.path.at(-1)!.text)
      : '',
  );
}

export function columnList(slots: readonly TargetColumn[]): Expr {
  return group(slots.map(({ name }) => text(name.text)));
}

/** `INSERT INTO table`, with the list of these columns if they are given. */
export function insertInto(target: Target, slots: readonly TargetColumn[] | undefined): Expr[] {
  return [
    text('insert'),
    text('into'),
    tableName(target.source),
    ...(slots ? [columnList(slots)] : []),
  ];
}

export function portInsert(written: Insert, scope: Scope): PortedStatement {
  const { port } = scope;
  const { at } = port;
  const target = portTarget(written.target, scope);
  let slots = targetColumnsFor(port, target, written.columns);
  let { rows } = written;
  const listed = slots.length;
  // PostgreSQL would fill the columns that are left over.
  const checkCount = (count: number): void => {
    if (listed === 0 || count === listed) return;
    throw port.rejection(
      count < listed ? 947 : 913,
      `The INSERT has ${count} values for ${listed} columns. Give one for each.`,
    );
  };
  for (const each of rows) checkCount(each.length);
  // SQLite has no DEFAULT among the values, so that column is left out.
  const isGiven = (_: unknown, index: number): boolean =>
    !written.rows.every((row) => row[index] && isDefault(row[index]));
  const omits = rows.length > 0 && slots.some(isGiven) && !slots.every(isGiven);
  if (omits) [slots, rows] = [slots.filter(isGiven), rows.map((row) => row.filter(isGiven))];

  const missing = target.relation.table?.columns.find(
    (each) =>
      each.isNullableKey && each.hasNoDefault && !slots.some(({ schema }) => schema === each),
  );
  if (missing) {
    const message = `${missing.name} is part of the primary key, so it cannot be NULL. Give it a value.`;
    throw port.rejection(1400, message);
  }

  const outside = new Scope(port, scope.outer);
  const [row, second] = rows;
  // As a query, a row can draw from a sequence in a view, and on MySQL can read its own table.
  const isQuery =
    row &&
    !second &&
    (!drawsPlainly(row, outside) ||
      (port.dialect.syntax.mysql && row.some((each) => holds(each, Holds.subquery))));
  const query: Query | undefined = isQuery
    ? select(
        row.map((expr) => ({ expr })),
        FROM_DUAL,
        { at },
      )
    : written.query;
  let source: Expr;
  if (query) {
    const given = portQuery(query, outside);
    if (written.query && given.isComplete) checkCount(given.columns.length);
    // The stored form of a date is found by a subquery, in which no aggregate could stand.
    const rows = slots.some((each) => isStoredDateKey(port, each)) ? wrapped(port, given) : given;
    const ported = mapColumns(port, rows, (value, index) => storable(port, value, slots[index]));
    source = subquery('statement', ported.query);
  } else {
    const once = outside.withContext({ isSingleRow: true });
    const portRow = (values: readonly Expr[]): Expr => {
      const stored = portStored(values, slots, target, once);
      return group(stored.map((value, index) => uncast(port, value, slots[index])));
    };
    source = sequence([text('values'), listOf(rows.map(portRow))]);
  }
  const { returning, output, columns } = portReturning(written, scope);
  const parts = [
    ...insertInto(target, written.columns || omits ? slots : undefined),
    ...(output ? [output] : []),
    source,
    ...(returning.length > 0 ? [text('returning'), itemList(returning)] : []),
  ];
  return { query: { kind: 'command', at, parts }, columns };
}

export function assignmentList(set: readonly Assignment[]): Expr {
  return listOf(set.map(({ target, value }) => sequence([target, text('='), value])));
}

/** A bind that goes straight into a column of its kind needs no cast, which a batch would repeat for each row. */
function uncast(port: Port, { expr, kind }: Value, slot: TargetColumn | undefined): Expr {
  const own = slot?.schema?.kind;
  const isAlike = own === kind || (own === 'date' && kind === 'timestamp');
  // SQLite converts nothing on its way into a view.
  if (expr.kind !== 'bind' || !expr.type || !isAlike || port.engine.ignoresScale) return expr;
  return port.binds.add(
    port.binds.constantOf(expr),
    undefined,
    port.context,
    `stored in ${slot!.name.key}`,
  );
}
