// Finds and rewrites the column references of an expression, including the correlated ones inside
// its subqueries.

import { holds, subquery } from '../tree/build.js';
import {
  Holds,
  type Column,
  type Expr,
  type Query,
  type Source,
  type Star,
} from '../tree/nodes.js';
import { leaves, mapExprs, mapLeaves, mapViews, withQuery } from '../tree/walk.js';
import { columnsOf } from './columns.js';
import { findSource, isLateral, sourcesOf, viewOf } from './sources.js';

export type Reference = Column | Star;

/**
 * `nested` is true inside a subquery. There, with no schema to ask, an unqualified name may be the
 * subquery's own column just as well as an outer one.
 */
type ChangeReference = (reference: Reference, nested: boolean) => Expr;

/** Changes each column and `t.*` of an expression that is not known to belong to a subquery. */
export function mapReferences(expr: Expr, change: ChangeReference): Expr {
  return mapWithin(expr, undefined, change);
}

function mapWithin(
  expr: Expr,
  inner: readonly Source[] | undefined,
  change: ChangeReference,
): Expr {
  return mapLeaves(expr, Holds.column | Holds.subquery, (leaf) => {
    if (leaf.kind === 'subquery') {
      return withQuery(leaf, mapInQuery(leaf.query, inner ?? [], change));
    }
    if (leaf.kind !== 'column' && leaf.kind !== 'star') return leaf;
    return inner && belongsTo(leaf, inner) ? leaf : change(leaf, inner !== undefined);
  });
}

function mapInQuery(query: Query, inner: readonly Source[], change: ChangeReference): Query {
  const own = sourcesOf(query);
  const all = [...inner, ...own];
  const isLateralView = (child: Query): boolean =>
    own.some((each) => isLateral(each) && viewOf(each) === child);
  const withViews = mapViews(query, (child) =>
    mapInQuery(child, isLateralView(child) ? all : inner, change),
  );
  // The sort keys of a set operation are its own output columns.
  if (query.kind === 'compound') return withViews;
  return mapExprs(withViews, (expr) => mapWithin(expr, all, change));
}

function belongsTo(reference: Reference, sources: readonly Source[]): boolean {
  if (reference.kind === 'star' || reference.path.length > 0) {
    return findSource(sources, reference.path) !== undefined;
  }
  return sources.some((source) => columnsOf(source)?.some(({ key }) => key === reference.name.key));
}

export function references(expr: Expr): Reference[] {
  const found: Reference[] = [];
  mapReferences(expr, (reference) => (found.push(reference), reference));
  return found;
}

/** The references in a query that are not known to belong to its own sources. */
export function freeReferences(query: Query): Reference[] {
  return references(subquery('scalar', query));
}

/** Whether the query is certainly correlated: it has a qualified reference to an outer source. */
export function isCorrelated(query: Query): boolean {
  return freeReferences(query).some((reference) => reference.path.length > 0);
}

/** Whether a subquery in the expression has an unqualified name, which could be an outer column. */
export function hasAmbiguousReference(expr: Expr): boolean {
  return leaves(expr, Holds.subquery).some((each) =>
    references(each).some((reference) => reference.path.length === 0),
  );
}

/** Whether the expression certainly has the same value for every row of these sources. */
export function isRowIndependent(expr: Expr, sources: readonly Source[]): boolean {
  if (holds(expr, Holds.unknownCall)) return false;
  return references(expr).every(({ path }) => path.length > 0 && !findSource(sources, path));
}
