// Splits a block in two: a view that finds its rows, and a block that reads them. Most rewrites
// need this, because a window function cannot stand inside an aggregate or another window.

import { nameOf } from '../../analyze/sources.js';
import { column, enclosed, integer, select, view } from '../../tree/build.js';
import {
  Holds,
  type Call,
  type Column,
  type Expr,
  type Item,
  type Name,
  type Query,
  type Select,
  type Source,
  type With,
} from '../../tree/nodes.js';
import {
  heldByQuery,
  mapExprsOf,
  mapOutput,
  mapParts,
  mapSources,
  someQuery,
} from '../../tree/walk.js';
import { isAggregate, nestsAggregate } from '../functions/aggregates.js';
import type { Port } from '../port.js';
import { readAggregate, writeAggregate } from '../read/aggregate-calls.js';
import { keysIn, withKeyEnclosed } from '../read/group-keys.js';
import {
  isCallOf,
  isWalkColumn,
  isWindow,
  itemName,
  repeatsKey,
  sameWritten,
  someNode,
} from '../read/parts.js';
import { exactName } from '../read/template.js';
import { isRowid } from '../resolve/rowid.js';
import { itemNamed, mapClauses, replaceNodes, type Replace, type Rewriting } from './rewriting.js';

type Clauses = Partial<Select> & Pick<Select, 'from'>;

/** A view that a rewrite adds. It selects what it is asked for. */
export class RowView {
  readonly alias: Name;
  readonly items: Item[] = [];

  constructor(private readonly port: Port) {
    this.alias = port.fresh('rows');
  }

  /** Selects the expression in the view, and returns the column that reads it. */
  pass(expr: Expr): Column {
    let item = this.items.find((each) => sameWritten(each.expr, expr));
    if (!item) {
      const own = expr.kind === 'column' && !isRowid(expr) && !isWalkColumn(expr) && expr.name;
      const isFree = own && !this.items.some(({ alias }) => alias!.key === own.key);
      item = { expr, alias: isFree ? own : this.port.fresh('col') };
      this.items.push(item);
    }
    return column(this.alias, item.alias!);
  }

  /** What was asked for so far, from the rows that these clauses find. */
  select({ from, ...clauses }: Clauses): Select {
    const items = this.items.length > 0 ? this.items : [{ expr: integer(1) }];
    return select([...items], from, { ...clauses, at: this.port.at });
  }

  /** The view as an entry of FROM. Call this once it has been asked for everything. */
  source(clauses: Clauses, joiner = ''): Source {
    return view(this.select(clauses), this.alias, joiner);
  }
}

/**
 * Makes a block independent of how its select list is spelled, so that a rewrite can change that
 * list: each `*` is listed, each column keeps its name, and ORDER BY uses no alias.
 */
export function spelledOut(written: Select, rewriting: Rewriting): Select {
  const { port } = rewriting;
  if (written.lock) {
    const message = 'FOR UPDATE is not ported in this query. Lock the rows with a plain SELECT.';
    throw port.refusal('UNSUPPORTED_SHAPE', message);
  }
  const from = withAliases(written.from, port);
  const items: Item[] = written.items
    .flatMap((item): Item[] =>
      item.expr.kind === 'star'
        ? rewriting.columnsOf(from, item.expr).map((expr) => ({ expr }))
        : [item],
    )
    .map((item) => ({ expr: item.expr, alias: item.alias ?? exactName(itemName(item)) }));
  // In `ORDER BY SUM(pay)` beside `SUM(pay) AS pay`, the name can only be the column.
  const inline = (key: Expr, visible: readonly Item[]): Expr =>
    replaceNodes(key, (node) => {
      if (!isAggregate(node)) return itemNamed(node, visible)?.expr;
      const plain = visible.filter(({ expr }) => !someNode(expr, isAggregate));
      return mapParts(node, (part) => inline(part, plain));
    });
  const enclosedItems = items.map((item) => ({ ...item, expr: enclosed(item.expr) }));
  const orderBy = mapExprsOf(written.orderBy, (key) => {
    const item = itemNamed(key, items);
    return item ? integer(items.indexOf(item) + 1) : inline(key, enclosedItems);
  });
  const hierarchy = written.hierarchy && {
    ...written.hierarchy,
    siblings: mapExprsOf(
      written.hierarchy.siblings,
      (key) => (itemAt(key, items) ?? itemNamed(key, items))?.expr ?? key,
    ),
  };
  return { ...written, items, from, orderBy, hierarchy };
}

/** Gives each inline view an alias, by which its columns can be told from the others. */
export function withAliases(from: readonly Source[], port: Port): readonly Source[] {
  return mapSources(from, (each) => (nameOf(each) ? each : { ...each, alias: port.fresh('view') }));
}

/** The item that a number in ORDER BY stands for. */
export function itemAt(key: Expr, items: readonly Item[]): Item | undefined {
  return key.kind === 'literal' && key.type === 'number' ? items[Number(key.text) - 1] : undefined;
}

/** The clauses that find a block's rows, and those that also group them. */
export function rowClauses({ hint, from, where, hierarchy }: Select): Select {
  return select([], from, { hint, where, hierarchy });
}

export function groupClauses(block: Select): Select {
  return { ...rowClauses(block), groupBy: block.groupBy, having: block.having };
}

/**
 * The rest of a block that was `spelledOut`, reading its rows through the view. The caller gives
 * it a FROM, once the view has been asked for everything.
 */
export function overRows(
  block: Select,
  rows: RowView,
  rewriting: Rewriting,
  replace?: Replace,
): Select {
  const isOfRow = (expr: Expr): boolean =>
    expr.kind === 'rownum' ||
    (!!block.hierarchy && isWalkColumn(expr)) ||
    isCallOf(expr, 'prior', 'connect_by_root', 'sys_connect_by_path');
  const output = mapOutput(block, (expr) =>
    block.orderBy.some((key) => key.expr === expr) && itemAt(expr, block.items)
      ? expr
      : rewriting.mapColumns(
          expr,
          block.from,
          (reference) => rows.pass(reference),
          (node) => replace?.(node) ?? (isOfRow(node) ? rows.pass(node) : undefined),
        ),
  );
  return { ...output, hint: undefined, from: [], where: undefined, hierarchy: undefined };
}

/**
 * Like `overRows`, for a view that groups the rows too, and so selects the aggregates and the keys.
 * HAVING stays in the view, unless the caller moves it.
 */
export function overGroups(
  block: Select,
  groups: RowView,
  rewriting: Rewriting,
  replace?: Replace,
): Select {
  const keys = block.groupBy.flatMap(keysIn);
  const isResult = (expr: Expr): boolean =>
    (isAggregate(expr) && !nestsAggregate(expr)) || keys.some((key) => repeatsKey(key, expr));
  // A key is recognised only where it is one node.
  const regrouped = (expr: Expr): Expr => {
    if (isResult(expr)) return expr;
    const isCall = isWindow(expr) || isAggregate(expr);
    const own = isCall ? writeAggregate(readAggregate(expr as Call)) : withKeyEnclosed(expr, keys);
    return mapParts(own ?? expr, regrouped);
  };
  return overRows(
    mapOutput({ ...block, groupBy: [] }, regrouped),
    groups,
    rewriting,
    (node) => replace?.(node) ?? (isResult(node) ? groups.pass(node) : undefined),
  );
}

/** A view as a CTE, so that several readers get the same rows. */
export function sharedAs(name: Name, query: Query): { defined: With; source: Source } {
  return {
    defined: { recursive: false, ctes: [{ name, query }] },
    source: { joiner: '', relation: { kind: 'table', path: [name] } },
  };
}

/** Whether the query, or one inside it, has such a node. */
export function queryHas(query: Query, test: (node: Expr) => boolean): boolean {
  return someQuery(query, (each) => {
    let found = false;
    const look = (expr: Expr): Expr => ((found ||= someNode(expr, test)), expr);
    if (each.kind === 'select') mapClauses(each, look);
    return found;
  });
}

/** Whether the query, or one inside it, has ROWNUM or a row limit. */
export function limitsRows(query: Query): boolean {
  return someQuery(
    query,
    (each) => (heldByQuery(each) & Holds.rownum) !== 0 || ('limit' in each && !!each.limit),
  );
}

export function isRandom(node: Expr): boolean {
  return node.kind === 'call'
    ? node.name.word.includes('dbms_random.')
    : node.kind === 'column' && node.path.at(-1)?.key === 'dbms_random';
}

/** Refuses rows that are picked at random, for a rewrite that reads them more than once. */
export function refuseRandomRows(rows: Query, what: string, port: Port): void {
  if (!queryHas(rows, isRandom)) return;
  throw port.lacks(`${what} over random values`, 'Store those rows in a table first.');
}

/** The rows of all the blocks, as UNION ALL gives them. */
export function unionOf(blocks: readonly Select[]): Query {
  const branches = blocks.map((query, index) => ({
    operator: index > 0 ? 'union all' : '',
    query,
    parenthesised: false,
  }));
  const [first, second] = blocks as [Select, Select?];
  return second ? { kind: 'compound', at: first.at, branches, orderBy: [] } : first;
}
