// Rewrites a write to an inline view as a write to the one table of the view that it changes.

import { flatSources } from '../../analyze/sources.js';
import { column } from '../../tree/build.js';
import { allOf, conjuncts, unwrap } from '../../tree/conditions.js';
import {
  Holds,
  type Column,
  type Expr,
  type Name,
  type Query,
  type Select,
} from '../../tree/nodes.js';
import { heldByQuery, mapExprsOf } from '../../tree/walk.js';
import { isAggregate } from '../functions/aggregates.js';
import { itemName, listedIn } from '../read/parts.js';
import type { OracleWrite } from '../read/statement.js';
import { exactName } from '../read/template.js';
import { isRowid } from '../resolve/rowid.js';
import { pivotOf } from './pivot.js';
import { itemNamed, outputHas, replaceNodes, type Rewriting } from './rewriting.js';
import { spelledOut, withAliases } from './views.js';
import { WrittenTable } from './written-table.js';

/**
 * The view's other tables become subqueries, which find their rows by the keys that Oracle requires.
 *
 *     UPDATE (SELECT t.a, u.b FROM t JOIN u ON u.id = t.u) SET a = b
 *     UPDATE t SET a = (SELECT u.b FROM u WHERE u.id = t.u)
 *     WHERE EXISTS (SELECT 1 FROM u WHERE u.id = t.u)
 */
export function rewriteViewWrite(
  written: OracleWrite,
  rewriting: Rewriting,
): OracleWrite | undefined {
  const { relation } = written.target;
  if (relation.kind !== 'view') return undefined;
  const { port } = rewriting;
  const block = updatableBlock(relation.query, rewriting);
  const definitionOf = (name: Name): Expr => {
    const reference = column(undefined, name);
    const item = itemNamed(reference, block.items);
    if (item || block.items.some(({ expr }) => expr.kind === 'star')) {
      return item?.expr ?? reference;
    }
    throw port.rejection(904, `The view has no column ${name.text}. Select it there.`, name.at);
  };
  const tableColumn = (name: Name): Column => {
    const own = unwrap(definitionOf(name));
    if (own.kind === 'column') return own;
    throw port.rejection(
      1733,
      `${name.text} is computed in the view, so it cannot be written.`,
      name.at,
    );
  };
  const listed = (columns: readonly Name[] | undefined): readonly Name[] | undefined =>
    columns ??
    (block.items[0]!.expr.kind === 'star'
      ? undefined
      : block.items.map((item) => exactName(itemName(item))));
  const renamed = (columns: readonly Name[] | undefined): Name[] | undefined =>
    listed(columns)?.map((name) => tableColumn(name).name);

  const set =
    (written.verb === 'merge' ? written.update?.set : 'set' in written && written.set) || [];
  const changed =
    written.verb === 'insert'
      ? (listed(written.columns) ?? [])
      : set.flatMap(({ target }) => listedIn(target) as Column[]).map(({ name }) => name);
  const table = new WrittenTable(block, changed.map(tableColumn), rewriting);
  const { target } = table;

  const from = [
    written.target,
    ...(written.verb === 'merge' ? [{ ...written.source, joiner: ',' }] : []),
  ];
  const [own] = rewriting.scopeOf(from).relations;
  const overTable = (expr: Expr): Expr =>
    rewriting.mapColumns(expr, from, (reference, found) => {
      if (found.relation !== own) return reference;
      const isAddress =
        isRowid(reference) && !itemNamed(column(undefined, reference.name), block.items);
      return isAddress
        ? column(target.alias, reference.name)
        : table.read(definitionOf(reference.name));
    });
  const assignments = set.map((each) => ({
    target: replaceNodes(each.target, (node) =>
      node.kind === 'column' ? column(undefined, tableColumn(node.name).name) : undefined,
    ),
    value: overTable(each.value),
  }));
  const returning = mapExprsOf(written.returning, overTable);
  const inView = (condition: Expr | undefined): Expr | undefined =>
    allOf([...table.conditions, ...conjuncts(condition && overTable(condition))]);

  if (written.verb === 'insert') {
    return { ...written, target, returning, columns: renamed(written.columns) };
  }
  if (written.verb !== 'merge') {
    return { ...written, target, returning, set: assignments, where: inView(written.where) };
  }
  const { on, update, insert } = written;
  return {
    ...written,
    target,
    on: inView(on)!,
    update: update && {
      set: assignments,
      where: update.where && overTable(update.where),
      deleteWhere: update.deleteWhere && overTable(update.deleteWhere),
    },
    insert: insert && { ...insert, columns: renamed(insert.columns) },
  };
}

/** The view's block, with each `*` listed unless it is all that the view selects from one table. */
function updatableBlock(query: Query, rewriting: Rewriting): Select {
  const { port } = rewriting;
  const isPlain =
    query.kind === 'select' &&
    !(query.with || query.distinct || query.hierarchy || query.having || query.limit) &&
    query.groupBy.length + query.orderBy.length === 0 &&
    !(heldByQuery(query) & (Holds.rownum | Holds.window)) &&
    !outputHas(query, isAggregate) &&
    !pivotOf(query).pivot;
  if (!isPlain) {
    const message =
      'A write is ported to a view that only selects, filters and joins. Write to its table, and pick the rows with ROWID IN (SELECT ...).';
    throw port.refusal('UNSUPPORTED_SHAPE', message, query.at);
  }
  const isOfOneTable = flatSources(query.from).length === 1;
  return isOfOneTable && query.items.length === 1 && query.items[0]!.expr.kind === 'star'
    ? { ...query, from: withAliases(query.from, port) }
    : spelledOut(query, rewriting);
}
