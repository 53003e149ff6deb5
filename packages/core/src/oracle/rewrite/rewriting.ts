// What a rewrite can ask about the query that it rewrites: which columns it has, and their kinds.

import { outputExprs } from '../../analyze/shape.js';
import { isLateral, queryOf, sourcesOf } from '../../analyze/sources.js';
import { unlessRefused } from '../../errors.js';
import { ascending, column, integer, plainName, select, star } from '../../tree/build.js';
import type { Column, Expr, Item, Query, Select, Source, Star } from '../../tree/nodes.js';
import { mapExprs, mapExprsOf, mapParts, mapViews, withQuery } from '../../tree/walk.js';
import type { Feature } from '../engine.js';
import { Port } from '../port.js';
import type { AggregateCall } from '../read/aggregate-calls.js';
import { isWalkColumn, itemName, oracleName, someNode } from '../read/parts.js';
import { exactName, oracle } from '../read/template.js';
import { isRowid } from '../resolve/rowid.js';
import type { Found, Scope } from '../resolve/scope.js';
import { caseWhen } from '../values/template.js';
import type { Value } from '../values/value.js';

/** Ports a part of a query only to learn about it. The porter supplies this, as it is a layer above. */
export interface Trial {
  /** The scope of the query's own expressions. The scope around that one has its CTEs. */
  scopeOf(query: Query, outer: Scope): Scope;
  valueOf(expr: Expr, scope: Scope): Value;
}

/** Gives an expression's replacement, or undefined to have its parts looked at. */
export type Replace = (expr: Expr) => Expr | undefined;

/** Gives the replacement of one of a block's own columns. `found` says which table has it. */
export type ReplaceColumn = (reference: Column, found: Found) => Expr;

export class Rewriting {
  readonly port: Port;
  private readonly scopes = new Map<readonly Source[], Scope>();

  constructor(
    private readonly outer: Scope,
    private readonly trial: Trial,
  ) {
    this.port = outer.port;
  }

  has(feature: Feature): boolean {
    return this.port.engine.has.has(feature);
  }

  /** What the names mean in a block with this FROM. */
  scopeOf(from: readonly Source[]): Scope {
    return this.scopes.getOrInsertComputed(from, () => {
      // The trial has binds and findings of its own, which are thrown away.
      const port = new Port(this.port.task, this.port.context);
      return this.trial.scopeOf(select([], from), this.outer.with({ port }));
    });
  }

  /** The expression as the porter sees it, unless it needs a rewrite of its own first. */
  valueOf(expr: Expr, from: readonly Source[]): Value | undefined {
    return unlessRefused(() => this.trial.valueOf(expr, this.scopeOf(from)));
  }

  /** The columns that a `*` stands for. */
  columnsOf(from: readonly Source[], { path, at }: Star = star()): Column[] {
    const scope = this.scopeOf(from);
    const relations = scope.named(path);
    if (relations.length === 0 || !relations.every(({ shape }) => shape.isComplete)) {
      const message = 'The columns of this table must be known. List them, or pass the schema.';
      throw this.port.refusal('NEEDS_COLUMN_LIST', message, at || undefined);
    }
    for (const { table } of relations) if (table) this.port.found.starred.add(table);
    const merged = path.length === 0 ? scope.merged : [];
    return [
      ...merged.map(({ name }) => column(undefined, exactName(name))),
      ...relations.flatMap((relation) => {
        const qualifier = relation.key ? plainName(relation.key) : undefined;
        return scope
          .starredFields(relation, path)
          .map(({ name }) => column(qualifier, exactName(name)));
      }),
    ];
  }

  /**
   * Replaces the columns that an expression reads from this FROM, also inside its subqueries.
   * Outside them, `replace` is asked first about each node.
   */
  mapColumns(expr: Expr, from: readonly Source[], change: ReplaceColumn, replace?: Replace): Expr {
    const own = this.scopeOf(from);
    const inExpr = (node: Expr, scope: Scope): Expr => {
      const replaced = scope === own && replace?.(node);
      if (replaced) return replaced;
      if (node.kind === 'subquery') return withQuery(node, inQuery(node.query, scope));
      if (node.kind !== 'column') return mapParts(node, (part) => inExpr(part, scope));
      const found = findColumn(node, scope);
      return found?.scope === own ? change(node, found) : node;
    };
    const inQuery = (query: Query, outer: Scope): Query => {
      const scope = this.trial.scopeOf(query, outer);
      const lateral = sourcesOf(query).filter(isLateral).map(queryOf);
      const nested = mapViews(query, (each) =>
        inQuery(each, lateral.includes(each) ? scope : scope.outer!),
      );
      if (nested.kind !== 'select') return nested;
      const isAlias = (each: Expr): boolean =>
        nested.orderBy.some((key) => key.expr === each) && !!itemNamed(each, nested.items);
      return mapClauses(nested, (each) => (isAlias(each) ? each : inExpr(each, scope)));
    };
    return inExpr(expr, own);
  }
}

/** Like `Scope.find`, but it also knows the pseudocolumns. Of those, only ROWID is a table's. */
function findColumn(reference: Column, scope: Scope): Found | undefined {
  if (isRowid(reference)) {
    const [relation] = scope.named(reference.path);
    return relation ? { scope, relation } : scope.outer && findColumn(reference, scope.outer);
  }
  const found = scope.find(reference);
  return !found?.field && isWalkColumn(reference) ? undefined : found;
}

/** The item that a bare name in ORDER BY stands for. */
export function itemNamed(key: Expr, items: readonly Item[]): Item | undefined {
  if (key.kind !== 'column' || key.path.length > 0) return undefined;
  return items.find((item) => itemName(item) === oracleName(key.name));
}

/** Changes all of a block's own expressions, including those of its hierarchy. */
export function mapClauses(block: Select, change: (expr: Expr) => Expr): Select {
  const { hierarchy } = block;
  return {
    ...mapExprs(block, change),
    hierarchy: hierarchy && {
      ...hierarchy,
      startWith: hierarchy.startWith && change(hierarchy.startWith),
      connectBy: change(hierarchy.connectBy),
      siblings: mapExprsOf(hierarchy.siblings, change),
    },
  };
}

/** Replaces nodes from the top down. It enters neither a replacement nor a subquery. */
export function replaceNodes(expr: Expr, replace: Replace): Expr {
  return replace(expr) ?? mapParts(expr, (part) => replaceNodes(part, replace));
}

/** Whether a clause that is evaluated after WHERE has such a node. */
export function outputHas(block: Select, test: (node: Expr) => boolean): boolean {
  return outputExprs(block).some((expr) => someNode(expr, test));
}

/** What a query's reader takes from it. */
export interface Reader {
  /** The reader takes the rows in any order. */
  readonly anyOrder?: boolean;
  /** The reader takes one value, and NULL if there is no row. */
  readonly scalar?: boolean;
}

/** Gives a simpler query with the same rows, or undefined if it does not apply. */
export type Rewrite = (block: Select, rewriting: Rewriting, reader: Reader) => Query | undefined;

/** The same for one call of an aggregate or an analytic function in a block. */
export type CallRewrite = (
  parts: AggregateCall,
  block: Select,
  rewriting: Rewriting,
) => Expr | undefined;

/** The call, over only the rows that pass a test. */
export function onlyWhere(test: Expr, parts: AggregateCall): AggregateCall {
  const orNull = (value: Expr): Expr => caseWhen(test, value.kind === 'star' ? integer(1) : value);
  const [first, ...rest] = parts.args;
  const keep = parts.keep && [
    ascending(oracle`case when ${test} then 0 else 1 end`),
    ...parts.keep,
  ];
  return parts.name.startsWith('percentile_')
    ? { ...parts, within: parts.within && mapExprsOf(parts.within, orNull) }
    : { ...parts, keep, args: first ? [orNull(first), ...rest] : [] };
}

export type BlockTest = (block: Select, rewriting: Rewriting) => boolean;
