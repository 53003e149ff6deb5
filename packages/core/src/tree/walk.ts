// Traverses and transforms the tree. Each `map` function returns the very node that it was given if
// nothing in it changed, so callers can detect a change with `===`.

import { heldBy, holds, revised, withParts } from './build.js';
import { Holds } from './nodes.js';
import type { Cte, Ending, Expr, Item, Query, Select, Source, SubqueryRole } from './nodes.js';

type Change<Node> = (node: Node) => Node;

export function mapList<Node>(list: readonly Node[], change: Change<Node>): readonly Node[] {
  let copy: Node[] | undefined;
  for (let index = 0; index < list.length; index++) {
    const node = list[index]!;
    const changed = change(node);
    if (changed !== node) (copy ??= list.slice())[index] = changed;
  }
  return copy ?? list;
}

export function mapParts(expr: Expr, change: Change<Expr>): Expr {
  return 'parts' in expr ? withParts(expr, mapList(expr.parts, change)) : expr;
}

/** Changes the leaves that have any of the `Holds` bits in `what`. A subquery counts as a leaf. */
export function mapLeaves(expr: Expr, what: number, change: Change<Expr>): Expr {
  if (!holds(expr, what)) return expr;
  return 'parts' in expr ? mapParts(expr, (part) => mapLeaves(part, what, change)) : change(expr);
}

export function leaves(expr: Expr, what: number, found: Expr[] = []): Expr[] {
  if (!holds(expr, what)) return found;
  if ('parts' in expr) for (const part of expr.parts) leaves(part, what, found);
  else found.push(expr);
  return found;
}

export function replaceRownum(expr: Expr, number: Expr): Expr {
  return mapLeaves(expr, Holds.rownum, () => number);
}

export function withQuery<Node extends { readonly query: Query }>(node: Node, query: Query): Node {
  return query === node.query ? node : { ...node, query };
}

export function mapSubqueries(
  expr: Expr,
  change: (query: Query, role: SubqueryRole) => Query,
): Expr {
  return mapLeaves(expr, Holds.subquery, (leaf) =>
    leaf.kind === 'subquery' ? withQuery(leaf, change(leaf.query, leaf.role)) : leaf,
  );
}

export function mapExprsOf<Node extends { readonly expr: Expr }>(
  list: readonly Node[],
  change: Change<Expr>,
): readonly Node[] {
  return mapList(list, (node) => {
    const expr = change(node.expr);
    return expr === node.expr ? node : { ...node, expr };
  });
}

/** Changes each table, view and function of a FROM clause, also inside parenthesised joins. */
export function mapSources(from: readonly Source[], change: Change<Source>): readonly Source[] {
  return mapList(from, (source) => {
    if (source.relation.kind !== 'joins') return change(source);
    const sources = mapSources(source.relation.sources, change);
    if (sources === source.relation.sources) return source;
    return { ...source, relation: { kind: 'joins', sources } };
  });
}

export function withView(source: Source, query: Query): Source {
  if (source.relation.kind === 'view' && source.relation.query === query) return source;
  return { ...source, relation: { kind: 'view', query } };
}

function mapSourceExprs(from: readonly Source[], change: Change<Expr>): readonly Source[] {
  return mapList(from, (source) => {
    let { relation } = source;
    if (relation.kind === 'joins') {
      const sources = mapSourceExprs(relation.sources, change);
      if (sources !== relation.sources) relation = { kind: 'joins', sources };
    } else if (relation.kind === 'other') {
      const expr = change(relation.expr);
      if (expr !== relation.expr) relation = { kind: 'other', expr };
    }
    const on = source.on && change(source.on);
    return relation === source.relation && on === source.on ? source : { ...source, relation, on };
  });
}

/** Changes the block's output: the clauses that are evaluated after WHERE, such as ORDER BY. */
export function mapOutput(block: Select, change: Change<Expr>): Select {
  const modifiers = block.modifiers && change(block.modifiers);
  const items: readonly Item[] = mapExprsOf(block.items, change);
  const groupBy = mapList(block.groupBy, change);
  const having = block.having && change(block.having);
  const windows = block.windows && change(block.windows);
  const orderBy = mapExprsOf(block.orderBy, change);
  const same =
    modifiers === block.modifiers &&
    items === block.items &&
    groupBy === block.groupBy &&
    having === block.having &&
    windows === block.windows &&
    orderBy === block.orderBy;
  return same ? block : revised(block, { modifiers, items, groupBy, having, windows, orderBy });
}

function patch<Node extends object>(node: Node, changes: Partial<Node>): Node {
  for (const field in changes) if (changes[field] !== node[field]) return { ...node, ...changes };
  return node;
}

function mapLimit({ limit }: Ending, change: Change<Expr>): Ending['limit'] {
  if (!limit) return limit;
  const { count, offset } = limit;
  return patch(limit, { count: count && change(count), offset: offset && change(offset) });
}

/** Changes each of the query's own expressions, but not those of its views, CTEs or branches. */
export function mapExprs<Node extends Query>(query: Node, change: Change<Expr>): Node;
export function mapExprs(query: Query, change: Change<Expr>): Query {
  switch (query.kind) {
    case 'select':
      return patch(mapOutput(query, change), {
        from: mapSourceExprs(query.from, change),
        where: query.where && change(query.where),
        limit: mapLimit(query, change),
      });
    case 'compound':
      return patch(query, {
        orderBy: mapExprsOf(query.orderBy, change),
        limit: mapLimit(query, change),
      });
    case 'write':
      return patch(query, {
        from: mapSourceExprs(query.from, change),
        set: mapList(query.set, (each) => patch(each, { value: change(each.value) })),
        where: query.where && change(query.where),
        tail: query.tail && change(query.tail),
        returning: mapExprsOf(query.returning, change),
      });
    case 'command':
      return patch(query, { parts: mapList(query.parts, change) });
  }
}

/** The expressions that `mapExprs` changes. */
export function exprsOf(query: Query): Expr[] {
  const exprs: Expr[] = [];
  mapExprs(query, (expr) => {
    exprs.push(expr);
    return expr;
  });
  return exprs;
}

export function mapCtes<Node extends Query>(query: Node, change: Change<Cte>): Node {
  if (!query.with) return query;
  const ctes = mapList(query.with.ctes, change);
  return ctes === query.with.ctes ? query : { ...query, with: { ...query.with, ctes } };
}

/** Changes each source of a SELECT or a write. Any other query has no FROM, and stays as it is. */
export function mapFrom<Node extends Query>(query: Node, change: Change<Source>): Node;
export function mapFrom(query: Query, change: Change<Source>): Query {
  if (query.kind !== 'select' && query.kind !== 'write') return query;
  const from = mapSources(query.from, change);
  if (from === query.from) return query;
  return query.kind === 'select' ? revised(query, { from }) : { ...query, from };
}

/** Changes the query of each inline view in FROM. */
export function mapInlineViews<Node extends Query>(query: Node, change: Change<Query>): Node {
  return mapFrom(query, (source) =>
    source.relation.kind === 'view' ? withView(source, change(source.relation.query)) : source,
  );
}

/** Replaces the query of the view that is the block's only source. */
export function withOnlyView(block: Select, query: Query): Select {
  return revised(block, { from: [withView(block.from[0]!, query)] });
}

export function mapBranches(query: Query, change: Change<Query>): Query {
  if (query.kind !== 'compound') return query;
  const branches = mapList(query.branches, (branch) => withQuery(branch, change(branch.query)));
  return patch(query, { branches });
}

/** Changes a SELECT, or the first SELECT of a set operation, which names its columns. */
export function mapFirstSelect<Node extends Query>(query: Node, change: Change<Select>): Node;
export function mapFirstSelect(query: Query, change: Change<Select>): Query {
  if (query.kind === 'select') return change(query);
  if (query.kind !== 'compound') return query;
  const first = query.branches[0]!;
  const branches = query.branches.with(0, withQuery(first, mapFirstSelect(first.query, change)));
  return { ...query, branches };
}

/** Changes the statement's CTEs, views and branches: the children that are not in expressions. */
export function mapViews(query: Query, change: Change<Query>): Query {
  const defined = mapCtes(query, (cte) => withQuery(cte, change(cte.query)));
  // Calling `mapInlineViews` would cost a stack frame at each level of a deeply nested statement.
  return mapFrom(mapBranches(defined, change), (source) =>
    source.relation.kind === 'view' ? withView(source, change(source.relation.query)) : source,
  );
}

export function mapChildren(query: Query, change: Change<Query>): Query {
  return mapExprs(mapViews(query, change), (expr) => mapSubqueries(expr, (child) => change(child)));
}

/** Visits the statement and every query within it, outermost first. */
export function eachQuery(query: Query, visit: (query: Query) => void): Query {
  visit(query);
  return mapChildren(query, (child) => eachQuery(child, visit));
}

function heldBySources(from: readonly Source[]): number {
  let held = 0;
  for (const { relation, on } of from) {
    if (relation.kind === 'joins') held |= heldBySources(relation.sources);
    held |= heldIn(on) | (relation.kind === 'other' ? relation.expr.holds : 0);
  }
  return held;
}

function heldIn(expr: Expr | undefined): number {
  return expr ? expr.holds : Holds.nothing;
}

/** The `Holds` bits of the clauses that `mapOutput` changes. */
export function heldByOutput(block: Select): number {
  let held =
    heldBy(block.groupBy) | heldIn(block.modifiers) | heldIn(block.having) | heldIn(block.windows);
  for (const item of block.items) held |= item.expr.holds;
  for (const key of block.orderBy) held |= key.expr.holds;
  return held;
}

/** The `Holds` bits of all the statement's own expressions. */
export function heldByQuery(query: Query): number {
  if (query.kind === 'select') {
    const { from, where, limit } = query;
    return (
      heldByOutput(query) |
      heldBySources(from) |
      heldIn(where) |
      heldIn(limit?.count) |
      heldIn(limit?.offset)
    );
  }
  return heldBy(exprsOf(query));
}

/** Whether the query, or any query inside it, passes the test. */
export function someQuery(query: Query, test: (query: Query) => boolean): boolean {
  let found = false;
  eachQuery(query, (each) => (found ||= test(each)));
  return found;
}
