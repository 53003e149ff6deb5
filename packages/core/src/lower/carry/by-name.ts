import { expandStars, isBareStar, isSystemColumn } from '../../analyze/columns.js';
import { mayUseAlias } from '../../analyze/order.js';
import { hasAmbiguousReference, references } from '../../analyze/references.js';
import { isGrouped, outputExprs, outputHolds } from '../../analyze/shape.js';
import { findSource, flatSources, mergesColumns } from '../../analyze/sources.js';
import { column, integer, view, withCtes } from '../../tree/build.js';
import { conjuncts } from '../../tree/conditions.js';
import { Holds } from '../../tree/nodes.js';
import type { Column, Expr, Item, Name, Query, Select, Source } from '../../tree/nodes.js';
import { mapLeaves, mapOutput, mapSources } from '../../tree/walk.js';
import type { RuleContext, Lowering } from '../context.js';
import { withExplicitName, outputOf, type Carrier } from './carrier.js';
import { carryColumns } from './columns.js';
import { restore, type RestoredRow } from '../unknown-star/whole-rows.js';

/**
 * Carries each column that the output reads under a generated name, so that names repeated across a
 * join cannot clash. A source whose columns are unknown, as under `*`, is restored as a whole row.
 */
export function carryByName(
  original: Select,
  { lowering, scope }: RuleContext,
): Carrier | undefined {
  const { dialect, names } = lowering;
  const alias = names.fresh('rows');
  const items: Item[] = [];
  const carry = (expr: Expr): Expr => {
    const name = names.fresh('col');
    items.push({ expr, alias: name });
    return column(alias, name);
  };
  const expanded = expandStars(original);
  if (expanded.items.some(isBareStar)) return undefined;
  const named = {
    ...expanded,
    items: expanded.items.map((item) => withExplicitName(item, dialect)),
  };
  const block = carrySubqueries(named, carry);

  const sources = flatSources(block.from);
  const isAmbiguous = outputExprs(block).some(hasAmbiguousReference) || usesAliasOrColumn(expanded);
  const restored = restoreSources(block, isAmbiguous, alias, lowering);
  if (!restored) return undefined;
  const restoresAll = restored.size === sources.length && !mergesColumns(block.from);
  // A name that is not carried fails with an error, unless an enclosing block silently captures it.
  if (
    isAmbiguous &&
    !restoresAll &&
    (scope.outer.length > 0 || dialect.numbering.counterFunction)
  ) {
    return undefined;
  }

  const isCarried = (reference: Column, nested: boolean): boolean => {
    const source = findSource(sources, reference.path);
    if (reference.path.length > 0 ? !source : nested) return false;
    if (isSystemColumn(reference.name, dialect)) return true;
    return source ? !restored.has(source) : !restoresAll;
  };
  const output = carryColumns(block, expanded, isCarried, carry);
  for (const row of restored.values()) items.push(...row.items);
  if (items.length === 0) carry(integer(1));
  const rejoined = [...restored.values()].map((row) => row.rejoined);
  const readFrom = (rows: Query): Select => {
    if (!rows.with || !dialect.rows.wholeValues) {
      return outputOf(output, [view(rows, alias), ...rejoined]);
    }
    // PostgreSQL finds the type of a row that came through a CTE only while that CTE is in scope.
    const from = [view({ ...rows, with: undefined }, alias), ...rejoined];
    return withCtes(outputOf(output, from), rows.with.ctes);
  };
  const from = mapSources(block.from, (source) => restored.get(source)?.source ?? source);
  return { items, from, alias, readFrom };
}

/**
 * Restores the whole row of each source under a star, or returns undefined if one cannot be
 * restored. With `wantsAll`, it also restores the other sources where it can.
 */
function restoreSources(
  block: Select,
  wantsAll: boolean,
  rows: Name,
  lowering: Lowering,
): Map<Source, RestoredRow> | undefined {
  const sources = flatSources(block.from);
  const stars = outputExprs(block)
    .flatMap(references)
    .filter(({ kind }) => kind === 'star');
  const restored = new Map<Source, RestoredRow>();
  for (const source of sources) {
    const isNeeded = stars.some(({ path }) => findSource(sources, path) === source);
    const row = (isNeeded || wantsAll) && restore(source, rows, lowering);
    if (row) restored.set(source, row);
    else if (isNeeded) return undefined;
  }
  return restored;
}

/** Evaluates a scalar subquery inside the view if it may read the row by an unqualified name. */
function carrySubqueries(block: Select, carry: (expr: Expr) => Expr): Select {
  if (isGrouped(block) || block.distinct || outputHolds(block, Holds.unknownCall)) return block;
  return mapOutput(block, (expr) =>
    mapLeaves(expr, Holds.subquery, (leaf) =>
      leaf.kind === 'subquery' && leaf.role === 'scalar' && hasAmbiguousReference(leaf)
        ? carry(leaf)
        : leaf,
    ),
  );
}

/** Whether GROUP BY, HAVING or a sort expression has a name that could be an alias or a column. */
function usesAliasOrColumn(block: Select): boolean {
  const sortExprs = block.orderBy.flatMap(({ expr }) => (expr.kind === 'column' ? [] : [expr]));
  const clauses = [...block.groupBy, ...sortExprs, ...conjuncts(block.having)];
  return clauses.some((expr) => mayUseAlias(expr, block));
}
